//! `v`, `vt` and `vn`. Each gives tobj exactly one line, however bad, so that indices stay true.

use glam::Vec3;

use super::Pass;
use crate::base::memory;
use crate::load::obj::statements::Statement;
use crate::load::obj::words::{finite_number, is_plain_number, number, words};

impl Pass<'_> {
    pub(super) fn vertex(&mut self, statement: Statement) {
        self.defined.vertex += 1;
        let mut words = words(statement.arguments);
        let position = [(); 3].map(|()| words.next().unwrap_or_default());
        if position.iter().all(|word| is_plain_number(word)) {
            self.feed.words(b"v", &position);
        } else {
            self.mend_position(statement, position);
        }
        // One more number is a weight, which only curves use. Three or four are a colour.
        if let [Some(r), Some(g), Some(b)] = [(); 3].map(|()| words.next().and_then(finite_number))
        {
            let vertex = self.defined.vertex as usize - 1;
            self.feed.colour(vertex, Vec3::new(r, g, b));
        }
    }

    fn mend_position(&mut self, statement: Statement, position: [&[u8]; 3]) {
        const OUTCOME: &str = "whatever uses this vertex is left out";
        match position.map(number) {
            [Some(x), Some(y), Some(z)] if [x, y, z].iter().all(|n| n.is_finite()) => {
                return self.feed.numbers(b"v", &[x, y, z]);
            }
            [Some(_), Some(_), Some(_)] => self.faults.not_finite(statement, OUTCOME),
            _ => self.faults.unreadable(statement, OUTCOME),
        }
        self.feed.numbers(b"v", &[0.0; 3]);
        if memory::push(&mut self.unusable_vertices, self.defined.vertex).is_err() {
            self.feed.give_up();
        }
    }

    pub(super) fn uv(&mut self, statement: Statement) {
        self.defined.uv += 1;
        self.attribute::<2>(statement, 1);
    }

    pub(super) fn normal(&mut self, statement: Statement) {
        self.defined.normal += 1;
        self.attribute::<3>(statement, 3);
    }

    /// Writes a `vt` or `vn` with exactly `N` numbers, of which it must give `least`. Zeros, which
    /// mean none, replace a bad one.
    fn attribute<const N: usize>(&mut self, statement: Statement, least: usize) {
        let mut words = words(statement.arguments);
        let filler = |k| if k < least { &b""[..] } else { b"0" };
        let words: [&[u8]; N] = std::array::from_fn(|k| words.next().unwrap_or(filler(k)));
        if words.iter().all(|word| is_plain_number(word)) {
            return self.feed.words(statement.keyword, &words);
        }
        let numbers = words.map(number);
        if numbers.contains(&None) {
            self.faults
                .unreadable(statement, "corners that use it go without");
        }
        let is_usable = numbers.iter().all(|n| n.is_some_and(f64::is_finite));
        let numbers = numbers.map(|n| n.filter(|_| is_usable).unwrap_or(0.0));
        self.feed.numbers(statement.keyword, &numbers);
    }
}
