//! A model's cameras or animations, which flags take by name or by index.

use crate::base::text::safe;

/// In the file's order. A name may be empty, or used twice.
pub(crate) struct Names(pub Vec<String>);

impl Names {
    /// `None`, then each index.
    pub fn choices(&self) -> Vec<Option<usize>> {
        [None]
            .into_iter()
            .chain((0..self.0.len()).map(Some))
            .collect()
    }

    /// The index that a flag's value stands for.
    pub fn find(&self, argument: Option<&str>) -> Option<usize> {
        let argument = argument?;
        let by_name = self.0.iter().position(|name| name == argument);
        by_name.or(argument.parse().ok().filter(|&index| index < self.0.len()))
    }

    /// The value for a flag: the name if that finds it, or else the index.
    pub fn argument(&self, index: usize) -> String {
        match &self.0[index] {
            name if !name.is_empty() && self.find(Some(name)) == Some(index) => name.clone(),
            _ => index.to_string(),
        }
    }

    pub fn label(&self, index: usize) -> String {
        safe(&self.argument(index)).into_owned()
    }
}
