//! Where a line differs from the one before it.

/// `new` in three parts: what is unchanged before, what differs from `old`, and what is unchanged
/// after. A line that has nothing in common with the old one at either end is all of the last kind.
pub fn split_at_change<'a>(old: &str, new: &'a str) -> [&'a str; 3] {
    let shared = |(one, other): (char, char)| (one == other).then_some(one.len_utf8());
    let start: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    let (old_rest, new_rest) = (old[start..].chars().rev(), new[start..].chars().rev());
    let end = new.len() - old_rest.zip(new_rest).map_while(shared).sum::<usize>();
    if old == new || (start, end) == (0, new.len()) {
        return ["", "", new];
    }
    [&new[..start], &new[start..end], &new[end..]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_was_typed_or_deleted() {
        assert_eq!(
            split_at_change("é SOC=78 é", "é SOC=9 é"),
            ["é SOC=", "9", " é"]
        );
        assert_eq!(split_at_change("aaa", "aa"), ["aa", "", ""]);
        assert_eq!(split_at_change("same", "same"), ["", "", "same"]);
        assert_eq!(split_at_change("", "new"), ["", "", "new"]);
    }
}
