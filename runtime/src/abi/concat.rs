//! The `Concat` routine, in stages, so that the commonest cases save no registers.

use core::mem;

use super::image::SiteIndex;
use super::operand::{Operand, Returned};
use crate::platform::called_by_generated_code;
use crate::strings;
use crate::value::Short;

#[inline(always)]
pub fn append(mut left: Operand, right: Operand, site: SiteIndex) -> Returned {
    if let Some(text) = left.moved_text().filter(|_| !right.owns_reference())
        && Short::of(&right.get()).is_some_and(|suffix| text.push_short_in_place(suffix))
    {
        mem::forget(right);
        return left.assume_moved().into();
    }
    prepend(left, right, site)
}

called_by_generated_code! {
    #[inline(never)]
    fn prepend(left: Operand, mut right: Operand, site: SiteIndex) -> Returned {
        if let Some(text) = right.moved_text()
            && Short::of(&left.get()).is_some_and(|prefix| text.prepend_short_in_place(prefix))
        {
            return right.assume_moved().into();
        }
        site.enter();
        strings::concat(left.into_value(), &right.into_value()).into()
    }
}
