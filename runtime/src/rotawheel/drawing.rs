//! Draws a wheel as a disc with labels around it, clockwise from the top.
//!
//! Each row has one label on either side, so no label ever covers another.

use alloc::string::String;

use crate::format::Sink;

/// The disc's half-width grows with the number of labels, between these.
const RADII: (usize, usize) = (5, 24);

/// Shows the label of index `marked` in brackets. There must be at least one label.
pub fn draw(sink: &mut dyn Sink, labels: &[&str], marked: usize) {
    let label = |index: usize| match index == marked {
        true => ["[", labels[index], "]"].concat(),
        false => String::from(labels[index]),
    };
    let width = |text: &str| text.chars().count();
    let (count, pairs) = (labels.len(), (labels.len() - 1) / 2);
    let radius = count.clamp(RADII.0, RADII.1);
    let widest = labels.iter().map(|it| width(it)).max().unwrap_or(0).min(2 * RADII.1);
    let centre = radius + widest + 3;
    let mut row = |left: &str, half_width: usize, shade: &str, right: &str| {
        let indent = centre.saturating_sub(half_width + width(left));
        for part in [&" ".repeat(indent), left, &shade.repeat(2 * half_width), right, "\n"] {
            sink.put(part);
        }
    };
    let centred = |text: String| {
        let middle = text.char_indices().nth(width(&text) / 2).map_or(0, |(offset, _)| offset);
        (String::from(&text[..middle]), String::from(&text[middle..]))
    };

    let (left, right) = centred(label(0));
    row(&left, 0, "", &right);
    // The rows with labels lie between rows without.
    let rows = 2 * pairs.max(1) + 1;
    for index in 1..=rows {
        let chord = (4 * index * (rows + 1 - index) * radius * radius).isqrt() / (rows + 1);
        let (pair, half_width) = (index / 2, chord.max(1));
        match index % 2 == 0 && pair <= pairs {
            true => {
                row(&(label(count - pair) + " "), half_width, "▓", &[" ", &label(pair)].concat());
            }
            false => row("", half_width, "░", ""),
        }
    }
    if count % 2 == 0 {
        let (left, right) = centred(label(count / 2));
        row(&left, 0, "", &right);
    }
}

#[test]
fn every_label_is_shown_once_and_one_is_marked() {
    for count in 1..40 {
        let labels: Vec<_> = (0..count).map(|index| format!("é{index}")).collect();
        let mut drawing = String::new();
        draw(&mut drawing, &labels.iter().map(String::as_str).collect::<Vec<_>>(), count / 3);
        assert!(drawing.contains(&format!("[é{}]", count / 3)));
        let words = drawing.split([' ', '\n', '[', ']']).filter(|word| word.starts_with('é'));
        let mut shown: Vec<_> = words.collect();
        shown.sort_by_key(|word| (word.len(), *word));
        assert_eq!(shown, labels);
    }
}
