//! Finds the classes that a generic signature names (JVMS 4.7.9.1). A malformed one yields some of them.

/// As in class files. An array of a class without type arguments is given as that array.
pub fn classes_in(signature: &str) -> Vec<String> {
    let (mut found, mut rest) = (Vec::new(), signature);
    // The class before each open `<`, which a `.` may continue. The declaration's own parameters have none.
    let (mut open, mut outer, mut dimensions) = (Vec::new(), String::new(), 0);
    let mut expects_variable = false;
    while let Some(letter) = rest.chars().next() {
        let end = rest.find([';', '<', ':']).unwrap_or(rest.len());
        if expects_variable && rest[end..].starts_with(':') && letter != ':' && letter != '>' {
            (rest, expects_variable) = (&rest[end..], false);
            continue;
        }
        let mut length = letter.len_utf8();
        match letter {
            '<' => open.push(std::mem::take(&mut outer)),
            '>' => outer = open.pop().unwrap_or_default(),
            'T' => length = end.max(1),
            'L' | '.' => {
                let name = rest[1..end.max(1)].replace('.', "$");
                outer = if letter == 'L' { name } else { format!("{outer}${name}") };
                let is_array = dimensions > 0 && rest[end..].starts_with(';');
                found.push(if is_array {
                    format!("{}L{outer};", "[".repeat(dimensions))
                } else {
                    outer.clone()
                });
                length = end.max(1);
            }
            _ if dimensions > 0 && "ZBCSIJFD".contains(letter) => {
                found.push(format!("{}{letter}", "[".repeat(dimensions)))
            }
            _ => {}
        }
        dimensions = if letter == '[' { dimensions + 1 } else { 0 };
        expects_variable = "<;".contains(letter) && open.len() == 1 && signature.starts_with('<');
        rest = &rest[length..];
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_bounds_nested_classes_and_arrays() {
        let signature = "<LEFT:La/B;T::La/C<-TLEFT;>;>(La/D<[[ILa/E;>.F<*>;[La/G;[TT;)V^La/H;";
        assert_eq!(classes_in(signature), ["a/B", "a/C", "a/D", "[[I", "a/E", "a/D$F", "[La/G;", "a/H"]);
    }

    #[test]
    fn any_text_is_survived() {
        let letters: Vec<_> = "<>;:.[LTI(é".chars().collect();
        for number in 0..letters.len().pow(5) {
            let letter = |place| letters[number / letters.len().pow(place) % letters.len()];
            assert!(classes_in(&(0..5).map(letter).collect::<String>()).len() <= 5);
        }
    }
}
