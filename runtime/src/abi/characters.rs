//! The strings of one character. Compiled code has those of ASCII in its data, and gets the others
//! from here. Each is made once and never freed, so that no references to them need be counted.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::Text;
use crate::lock::Lock;

const PAGE: usize = 128;

struct Pages(Vec<Option<Box<[Option<Text>; PAGE]>>>);

#[allow(unsafe_code)]
// SAFETY: only compiled programs use it, and they run on one thread.
unsafe impl Send for Pages {}

static MADE: Lock<Pages> = Lock::new(Pages(Vec::new()));

pub fn text_of(character: char) -> Text {
    let (page, place) = (character as usize / PAGE, character as usize % PAGE);
    MADE.with(|Pages(pages)| {
        if pages.len() <= page {
            pages.resize(page + 1, None);
        }
        let page = pages[page].get_or_insert_with(|| Box::new([const { None }; PAGE]));
        page[place]
            .get_or_insert_with(|| Text::immortal(character.encode_utf8(&mut [0; 4])))
            .clone()
    })
}
