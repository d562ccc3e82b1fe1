//! The names that `usemtl`, `o` and `g` select, numbered in the order of first use.

use std::collections::HashMap;

use crate::base::memory::{self, OutOfMemory};
use crate::load::LONGEST_NAME;

/// What follows a keyword, and the line where it first does.
#[derive(Clone, Default)]
pub(super) struct Mention {
    pub name: Vec<u8>,
    pub line: u64,
}

/// At first the empty name is selected, on line 0.
#[derive(Default)]
pub(super) struct Names {
    selected: Mention,
    selected_number: Option<u32>,
    /// A name's number is its place here.
    pub used: Vec<Mention>,
    numbers: HashMap<Vec<u8>, u32>,
}

impl Names {
    pub fn select(&mut self, name: &[u8], line: u64) {
        let name = name[..name.len().min(LONGEST_NAME)].to_vec();
        self.selected = Mention { name, line };
        self.selected_number = None;
    }

    /// The number of the selected name, which now counts as used.
    pub fn selected(&mut self) -> Result<u32, OutOfMemory> {
        let Mention { name, line } = &self.selected;
        let known = (self.selected_number).or_else(|| self.numbers.get(name).copied());
        let number = known.unwrap_or(self.used.len() as u32);
        if known.is_none() {
            self.numbers.try_reserve(1)?;
            self.numbers.insert(memory::copy(name)?, number);
            let (name, line) = (memory::copy(name)?, *line);
            memory::push(&mut self.used, Mention { name, line })?;
        }
        Ok(*self.selected_number.insert(number))
    }

    /// Checks for room to turn the names into text.
    pub fn check_room(&self) -> Result<(), OutOfMemory> {
        memory::check_room(self.used.iter().map(|used| 3 * used.name.len() + 64).sum())
    }
}

/// The objects that `o` and `g` make between them.
#[derive(Default)]
pub(super) struct Objects {
    pub names: Names,
    object: Vec<u8>,
    group: Vec<u8>,
    /// Whether any element has come since the last `g`.
    group_is_used: bool,
}

impl Objects {
    /// Acts on `o`. It ends the group, unless that was named just before, for this object.
    pub fn start_object(&mut self, name: Vec<u8>) {
        if self.group_is_used {
            self.group.clear();
        }
        self.object = name;
        self.select();
    }

    /// Acts on `g`.
    pub fn start_group(&mut self, name: Vec<u8>) {
        (self.group, self.group_is_used) = (name, false);
        self.select();
    }

    fn select(&mut self) {
        let [object, group] =
            [&self.object, &self.group].map(|name| &name[..name.len().min(LONGEST_NAME)]);
        match (object, group) {
            (name, []) | ([], name) => self.names.select(name, 0),
            _ if object == group => self.names.select(object, 0),
            _ => self.names.select(&[object, group].join(&b'/'), 0),
        }
    }

    /// The number of the object that an element now belongs to.
    pub fn selected(&mut self) -> Result<u32, OutOfMemory> {
        self.group_is_used = true;
        self.names.selected()
    }
}
