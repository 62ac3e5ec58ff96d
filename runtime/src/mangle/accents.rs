//! Joining a letter and a combining mark into the one character that Unicode has for the pair.
//!
//! Only characters up to U+024F are made. They take a small part of the tables of full
//! normalisation, which every Mangle executable would otherwise carry.

use alloc::string::String;

/// For each mark, the letters that take it, each followed by the character that the two make.
const JOINED: [(char, &str); 17] = [
    ('\u{300}', "AÀEÈIÌOÒUÙaàeèiìoòuùÜǛüǜNǸnǹ"),
    ('\u{301}', "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźÜǗüǘGǴgǵÅǺåǻÆǼæǽØǾøǿ"),
    ('\u{302}', "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ"),
    ('\u{303}', "AÃNÑOÕaãnñoõIĨiĩUŨuũ"),
    ('\u{304}', "AĀaāEĒeēIĪiīOŌoōUŪuūÜǕüǖÄǞäǟȦǠȧǡÆǢæǣǪǬǫǭÖȪöȫÕȬõȭȮȰȯȱYȲyȳ"),
    ('\u{306}', "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭ"),
    ('\u{307}', "CĊcċEĖeėGĠgġIİZŻzżAȦaȧOȮoȯ"),
    ('\u{308}', "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸ"),
    ('\u{30a}', "AÅaåUŮuů"),
    ('\u{30b}', "OŐoőUŰuű"),
    ('\u{30c}', "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzžAǍaǎIǏiǐOǑoǒUǓuǔÜǙüǚGǦgǧKǨkǩƷǮʒǯjǰHȞhȟ"),
    ('\u{30f}', "AȀaȁEȄeȅIȈiȉOȌoȍRȐrȑUȔuȕ"),
    ('\u{311}', "AȂaȃEȆeȇIȊiȋOȎoȏRȒrȓUȖuȗ"),
    ('\u{31b}', "OƠoơUƯuư"),
    ('\u{326}', "SȘsșTȚtț"),
    ('\u{327}', "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţEȨeȩ"),
    ('\u{328}', "AĄaąEĘeęIĮiįUŲuųOǪoǫ"),
];

/// The marks in `text` that [`join`] could take out of a word.
pub fn marks_in(text: &str) -> String {
    JOINED.iter().map(|&(mark, _)| mark).filter(|&mark| text.contains(mark)).collect()
}

/// Whether a character is in the range of those marks, which is quicker to tell.
#[inline]
pub(super) fn may_be_mark(character: char) -> bool {
    (JOINED[0].0..=JOINED[JOINED.len() - 1].0).contains(&character)
}

pub(super) fn join(letter: char, mark: char) -> Option<char> {
    let mut pairs = JOINED.iter().find(|row| row.0 == mark)?.1.chars();
    loop {
        let (plain, joined) = (pairs.next()?, pairs.next()?);
        if plain == letter {
            return Some(joined);
        }
    }
}

#[test]
fn the_table_is_unicodes() {
    for letter in '\0'..'\u{400}' {
        for mark in '\u{2b0}'..'\u{400}' {
            let expected = unicode_normalization::char::compose(letter, mark);
            let joined = join(letter, mark).filter(|_| may_be_mark(mark));
            assert_eq!(joined, expected.filter(|&it| it <= '\u{24f}'), "{letter:?} {mark:?}");
        }
    }
}
