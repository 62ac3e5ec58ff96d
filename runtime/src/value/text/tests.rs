use super::*;

#[test]
fn pieces_of_every_short_length_are_appended_whole() {
    let (mut text, mut expected) = (Text::new(), String::new());
    let alphabet = "abcdefghijklmnopqrstuvwxyz";
    for piece in (0..=alphabet.len()).map(|length| &alphabet[..length]).chain(["é😀"]) {
        text.push_str(piece);
        expected.push_str(piece);
        assert_eq!((text.as_str(), text.code_points()), (&*expected, expected.chars().count()));
        assert_eq!(text.header().key, text_key(&expected));
    }
}

#[test]
fn short_pieces_are_appended_whole_to_shared_and_unshared_texts() {
    let (mut text, mut expected) = (Text::new(), String::new());
    for (round, piece) in ["", "é", "a", "abcdefg", "😀"].repeat(9).into_iter().enumerate() {
        let earlier = (round % 7 == 2).then(|| text.clone());
        text.push_short(Text::from(piece).as_short().unwrap());
        assert!(earlier.is_none_or(|earlier| *earlier == expected));
        expected.push_str(piece);
        assert_eq!((text.as_str(), text.code_points()), (&*expected, expected.chars().count()));
        assert_eq!(text.header().key, text_key(&expected));
    }
}

#[test]
fn a_short_piece_goes_in_front_only_of_an_unshared_text_with_room() {
    let short = |piece| Text::from(piece).as_short().unwrap();
    let (mut text, mut expected) = (Text::new(), String::new());
    assert!(!text.clone().prepend_short_in_place(short("a")));
    for piece in ["", "é", "a", "abcdefg", "😀"].into_iter().cycle() {
        let fits = expected.len() + piece.len() <= MIN_CAPACITY;
        assert_eq!(text.prepend_short_in_place(short(piece)), fits);
        if !fits {
            break;
        }
        expected.insert_str(0, piece);
        assert_eq!((text.as_str(), text.code_points()), (&*expected, expected.chars().count()));
        assert_eq!(text.header().key, text_key(&expected));
    }
}

#[test]
fn texts_order_as_strings_do_whether_or_not_their_keys_tie() {
    let strings = ["", "\0", "abcdefg", "abcdefg\0", "abcdefgh", "abcdefghi", "abcdefgé", "é"];
    for (left, right) in strings.iter().flat_map(|left| strings.map(|right| (*left, right))) {
        let texts = [left, right].map(Text::from);
        assert_eq!(texts[0].cmp(&texts[1]), left.cmp(right), "{left:?} {right:?}");
        assert_eq!(texts[0] == texts[1], left == right, "{left:?} {right:?}");
    }
}

#[test]
fn only_an_unshared_text_changes_in_place() {
    let mut text = Text::from("a");
    let block = text.0;
    text.push_str("b");
    assert_eq!(text.0, block);
    let earlier = text.clone();
    text.push_str("c");
    assert_eq!([earlier.as_str(), text.as_str()], ["ab", "abc"]);
}

#[test]
fn a_literals_image_is_a_text_that_never_changes() {
    let image = crate::layout::text_image("héllo!!");
    let words = image.as_chunks().0.iter().copied().map(u64::from_ne_bytes);
    let mut aligned: Vec<u64> = words.collect();
    let literal = Text(NonNull::new(aligned.as_mut_ptr().cast()).unwrap());
    let mut longer = literal.clone();
    longer.push_str("?");
    assert_eq!((literal.as_str(), literal.code_points()), ("héllo!!", 7));
    assert_eq!(literal.header().key, text_key("héllo!!"));
    assert_eq!(longer.as_str(), "héllo!!?");
}
