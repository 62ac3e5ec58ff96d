//! Sets of the kinds that a dynamic value can have.

use std::fmt;

use vertigo_runtime::layout::tag;

bitflags::bitflags! {
    /// Each kind's bit is at the position of its run-time tag.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Kinds: u8 {
        const NONE = 1 << tag::NONE;
        const BOOL = 1 << tag::BOOL;
        /// An integer that fits in 64 bits.
        const INT = 1 << tag::INT;
        const FLOAT = 1 << tag::FLOAT;
        /// An integer that does not.
        const BIG = 1 << tag::BIG;
        const TEXT = 1 << tag::TEXT;
        const COMPLEX = 1 << tag::COMPLEX;
        /// An object of another language.
        const OBJECT = 1 << tag::OBJECT;
    }
}

impl Kinds {
    pub const INTEGER: Self = Self::BOOL.union(Self::INT).union(Self::BIG);
    pub const NUMBER: Self = Self::INTEGER.union(Self::FLOAT);
    /// The kinds that carry a reference count.
    pub const COUNTED: Self = Self::BIG.union(Self::TEXT).union(Self::COMPLEX).union(Self::OBJECT);

    /// The tag of the only kind in the set.
    pub fn single_tag(self) -> Option<i64> {
        self.bits().is_power_of_two().then(|| i64::from(self.bits().trailing_zeros()))
    }

    /// The tags of its kinds, from the least.
    pub fn tags(self) -> impl DoubleEndedIterator<Item = i64> {
        (0..8).filter(move |tag| self.bits() >> tag & 1 == 1)
    }

    /// The set if `condition` holds, and otherwise the empty set.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}

impl fmt::Display for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.iter_names().map(|(name, _)| name.to_lowercase()).collect();
        f.write_str(&names.join("|"))
    }
}
