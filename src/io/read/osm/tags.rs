//! The tags of a node or a way.

/// Keys and their values. They are few, so a search through all is the quickest.
pub(super) struct Tags<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Tags<'a> {
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.joined(key, "")
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.get(key) == Some(value)
    }

    /// The value of the key that has these two parts.
    pub fn joined(&self, start: &str, end: &str) -> Option<&'a str> {
        self.0.iter().find(|(key, _)| key.strip_prefix(start) == Some(end)).map(|tag| tag.1)
    }

    /// The value for one direction, such as that of `maxspeed:forward`, or else for both.
    pub fn directed(&self, key: &str, direction: &str) -> Option<&'a str> {
        self.joined(key, direction).or_else(|| self.get(key))
    }
}
