//! The races that the user has asked not to hear of.

use crate::places::Place;

/// Patterns, each of which may stand anywhere in the name of a race's variable or in either of its places. A
/// pattern starts and ends where a name does, and `*` in it stands for any text.
#[derive(Clone, Debug, Default)]
pub struct KnownRaces(pub Vec<String>);

impl KnownRaces {
    pub fn covers(&self, variable: &str, places: [&Place; 2]) -> bool {
        let texts = [variable, &places[0].text, &places[1].text];
        self.0.iter().any(|pattern| texts.iter().any(|text| occurs(pattern, text)))
    }
}

fn occurs(pattern: &str, text: &str) -> bool {
    let in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let splits_name = |at: usize| text[..at].ends_with(in_name) && text[at..].starts_with(in_name);
    let (mut rest, last) = (0, pattern.matches('*').count());
    pattern.split('*').enumerate().filter(|(_, piece)| !piece.is_empty()).all(|(index, piece)| {
        let fits = |&at: &usize| {
            text.get(at..).is_some_and(|tail| tail.starts_with(piece))
                && !(index == 0 && splits_name(at) || index == last && splits_name(at + piece.len()))
        };
        (rest..text.len()).find(fits).map(|at| rest = at + piece.len()).is_some()
    })
}

#[test]
fn a_pattern_matches_whole_names() {
    for pattern in ["*", "shop.Cart.total", "Cart.total", "total", "Cart", "Cart.*", "shop.*al", "*tal"] {
        assert!(occurs(pattern, "shop.Cart.total"), "{pattern}");
    }
    for pattern in ["Cart.tot", "art.total", "total*Cart", "Cart.totals", "é"] {
        assert!(!occurs(pattern, "shop.Cart.total"), "{pattern}");
    }
    assert!(occurs("Cart.java:1", "add(Cart.java:1)") && !occurs("Cart.java:1", "add(Cart.java:12)"));
}
