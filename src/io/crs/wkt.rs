//! The syntax of well-known text for coordinate systems.

/// Real systems are nested about six levels deep.
const MAX_DEPTH: usize = 32;

/// `keyword["name", value, …, child[…], …]`.
#[derive(Default)]
pub(super) struct Clause<'a> {
    pub keyword: &'a str,
    pub name: &'a str,
    values: Vec<&'a str>,
    pub children: Vec<Clause<'a>>,
}

impl<'a> Clause<'a> {
    /// The first clause of a text, if it is closed.
    pub fn parse(text: &'a str) -> Option<Clause<'a>> {
        let mut open: Vec<Clause> = Vec::new();
        let mut start = 0;
        let mut is_quoted = false;
        for (at, mark) in text.match_indices(['"', ',', '[', '(', ']', ')']) {
            is_quoted ^= mark == "\"";
            if is_quoted || mark == "\"" {
                continue;
            }
            let word = text[start..at].trim().trim_matches('"');
            start = at + 1;
            match (mark, open.last_mut()) {
                ("[" | "(", _) => open.push(Clause { keyword: word, ..Clause::default() }),
                (_, Some(clause)) if clause.name.is_empty() && clause.values.is_empty() => {
                    clause.name = word
                }
                (_, clause) => clause?.values.push(word),
            }
            if matches!(mark, "]" | ")") {
                let closed = open.pop()?;
                let Some(parent) = open.last_mut() else { return Some(closed) };
                parent.children.push(closed);
            } else if open.len() > MAX_DEPTH {
                break;
            }
        }
        None
    }

    /// The first number after its name.
    pub fn number(&self) -> Option<f64> {
        self.values.first()?.parse().ok()
    }

    /// The metres or radians of the unit that stands directly in it.
    pub fn unit(&self) -> Option<f64> {
        self.children.iter().find(|it| it.keyword.ends_with("unit"))?.number()
    }

    pub fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|it| keywords.contains(&it.keyword))
    }

    /// The first clause at any depth whose keyword has one of these `starts`.
    pub fn find(&self, starts: &[&str]) -> Option<&Self> {
        if starts.iter().any(|start| self.keyword.starts_with(start)) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(starts))
    }
}
