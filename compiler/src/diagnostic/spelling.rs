//! Finds the word that a mistyped one was meant to be.

use super::Help;

/// Longer words are not compared, since a comparison takes the product of the lengths.
const LONGEST_WORD: usize = 64;

/// Suggests near misses until a budget of comparisons is spent, so that a file with thousands of
/// names and thousands of mistakes is still checked in linear time.
#[derive(Debug)]
pub struct Speller {
    comparisons_left: usize,
}

impl Default for Speller {
    fn default() -> Self {
        Self { comparisons_left: 200_000 }
    }
}

impl Speller {
    /// The first of the candidates that are nearest to `word`, if any is near. Letter case is free.
    pub fn nearest<'a>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if word.len() > LONGEST_WORD {
            return None;
        }
        let word = word.to_lowercase();
        let length = word.chars().count();
        // Every one-letter name is one edit from every other.
        let tolerance = if length == 1 { 0 } else { (length / 3).max(1) };
        candidates
            .into_iter()
            .take(self.comparisons_left)
            .inspect(|_| self.comparisons_left -= 1)
            .filter(|candidate| candidate.len() <= LONGEST_WORD)
            .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
            .filter(|&(distance, _)| distance <= tolerance)
            .min_by_key(|&(distance, _)| distance)
            .map(|(_, candidate)| candidate)
    }

    /// A line of help that offers the nearest candidate.
    pub fn suggest<'a>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<Help> {
        self.nearest(word, candidates).map(|meant| Help::did_you_mean(word, meant))
    }
}

#[cfg(test)]
mod tests {
    use super::Speller;

    #[test]
    fn only_a_near_word_is_offered() {
        let nearest = |word| Speller::default().nearest(word, ["total", "count", "x"]);
        assert_eq!(nearest("cuont"), Some("count"));
        assert_eq!(nearest("TOTAL"), Some("total"));
        assert_eq!(nearest("index"), None);
        assert_eq!(nearest("y"), None);
    }

    #[test]
    fn suggestions_stop_when_the_budget_is_spent() {
        let mut speller = Speller { comparisons_left: 1 };
        assert_eq!(speller.nearest("cuont", ["count"]), Some("count"));
        assert_eq!(speller.nearest("cuont", ["count"]), None);
    }
}
