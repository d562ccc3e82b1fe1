//! The depth sort of Newell, Newell and Sancha.
//!
//! Take the farthest polygon, P, and test it against each Q whose extents overlap its own. If P
//! hides none of them, paint it. If it hides a Q, hold P back and deal with Q first, in the same
//! way. If that Q is already held, the polygons form a cycle: split one. Split, too, where P and Q
//! pierce each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::grid::Grid;
use super::outline::{self, Linear, Overlap, TOUCH};
use super::pair::{self, Verdict};
use super::polygon::{Id, Polygons, State};
use super::screen::Screen;
use super::survey::Survey;
use crate::base::memory;

/// How much a sort may do, besides an allowance for each polygon. Work is counted, not timed, so
/// the order is the same on every machine.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// A step is a comparison of extents.
    pub steps: u64,
    pub splits: u64,
}

const STEPS_PER_POLYGON: u64 = 256;
const STEPS_PER_TEST: u64 = 8;
const SPLITS_BETWEEN_MEMORY_CHECKS: u64 = 4096;
const MAX_RIVALS: usize = 1 << 25;

pub(super) struct Sorted {
    pub polygons: Polygons,
    /// Back to front.
    pub order: Vec<Id>,
    /// Pairs whose extents overlapped, and that so needed the other tests.
    pub tests: u64,
    pub splits: u64,
    /// How many at the end of `order` are there by depth alone, because a limit was reached.
    pub unordered: u64,
}

/// A polygon that cannot be painted until it has been tested against its rivals.
#[derive(Clone, Copy)]
struct Held {
    id: Id,
    first_rival: usize,
}

struct Sorter<'a> {
    screen: &'a Screen<'a>,
    polygons: Polygons,
    grid: Grid,
    /// For the polygons from the scene; see [`Survey`].
    is_in_place: Vec<bool>,
    /// The polygons yet to have their turn: those from the scene, in order, and the halves made
    /// since, by the bits of their farthest depth.
    originals: Range<Id>,
    halves: BinaryHeap<Reverse<(u32, Id)>>,
    /// Each hides the next, and the last is the one being tested.
    held: Vec<Held>,
    /// The untested rivals of each held polygon in turn.
    rivals: Vec<Id>,
    overlaps: [Overlap; 2],
    order: Vec<Id>,
    steps: u64,
    tests: u64,
    splits: u64,
    /// Running short of memory ends the sort as a limit does.
    has_room: bool,
}

pub(super) fn sort(screen: &Screen, polygons: Polygons, limits: Limits) -> Sorted {
    let count = u64::from(polygons.ids().end);
    let limits = Limits {
        steps: limits.steps + STEPS_PER_POLYGON * count,
        splits: limits.splits + count / 2,
    };
    let grid = Grid::new(screen, &polygons);
    let Survey { is_in_place, tests } = Survey::of(screen, &polygons, &grid);
    let mut sorter = Sorter {
        screen,
        grid,
        is_in_place,
        originals: polygons.ids(),
        polygons,
        halves: BinaryHeap::new(),
        held: Vec::new(),
        rivals: Vec::new(),
        overlaps: Default::default(),
        order: Vec::with_capacity(count as usize),
        steps: 0,
        tests: 0,
        splits: 0,
        has_room: true,
    };
    while sorter.is_within(limits) {
        if let Some(&held) = sorter.held.last() {
            sorter.advance(held);
        } else if let Some(farthest) = sorter.take_farthest() {
            match sorter.is_in_place(farthest) {
                true => sorter.paint(farthest),
                false => sorter.hold(farthest),
            }
        } else {
            break;
        }
    }
    sorter.tests += tests;
    sorter.finish()
}

impl Sorter<'_> {
    fn is_within(&self, limits: Limits) -> bool {
        self.steps + STEPS_PER_TEST * self.tests <= limits.steps
            && self.splits <= limits.splits
            && self.rivals.len() <= MAX_RIVALS
            && self.has_room
    }

    /// The farthest polygon that has been neither painted nor split.
    fn take_farthest(&mut self) -> Option<Id> {
        loop {
            let farthest = |id: Id| self.polygons[id].farthest;
            let original = self.originals.clone().next();
            let id = match self.halves.peek() {
                Some(&Reverse((_, half)))
                    if original.is_none_or(|other| farthest(half) < farthest(other)) =>
                {
                    self.halves.pop();
                    half
                }
                _ => self.originals.next()?,
            };
            if self.polygons[id].state == State::Waiting {
                return Some(id);
            }
        }
    }

    fn is_in_place(&self, id: Id) -> bool {
        self.is_in_place.get(id as usize) == Some(&true)
    }

    fn paint(&mut self, id: Id) {
        self.polygons.retire(id, State::Painted);
        self.order.push(id);
    }

    /// Makes a polygon the one being tested.
    fn hold(&mut self, id: Id) {
        self.polygons[id].state = State::Held;
        let first_rival = self.rivals.len();
        self.has_room &= self.rivals.try_reserve(self.polygons.ids().len()).is_ok();
        self.held.push(Held { id, first_rival });
        let end = if self.is_in_place(id) { id } else { Id::MAX };
        self.steps += (self.grid).find(self.screen, &self.polygons, id, end, &mut self.rivals);
    }

    /// Tests P against one more rival, or paints it if there are no more.
    fn advance(&mut self, Held { id: p, first_rival }: Held) {
        let Some(&q) = self.rivals[first_rival..].last() else {
            self.held.pop();
            return self.paint(p);
        };
        // A rival that holds P up stays in the list, to be looked at again when it is settled.
        match self.polygons[q].state.clone() {
            State::Painted => self.dismiss_rival(),
            State::Split(halves) => self.replace_rival(p, halves),
            state => match self.test(p, q) {
                Verdict::Clear => self.dismiss_rival(),
                Verdict::Hides if state == State::Waiting => self.hold(q),
                Verdict::Hides => self.break_cycle(q),
                Verdict::Pierces(line) => self.split_smaller(p, q, line),
                Verdict::Interleaves => {
                    let copies = |id| self.polygons.triangles(id).len();
                    self.split(if copies(p) > copies(q) { p } else { q }, None);
                }
            },
        }
    }

    fn test(&mut self, p: Id, q: Id) -> Verdict {
        self.tests += 1;
        pair::test(self.screen, &self.polygons, [p, q], &mut self.overlaps[0])
    }

    fn dismiss_rival(&mut self) {
        self.rivals.pop();
    }

    fn replace_rival(&mut self, p: Id, halves: Range<Id>) {
        self.dismiss_rival();
        self.steps += 2;
        let polygons = &self.polygons;
        let is_rival =
            |&half: &Id| half != p && pair::extents_overlap(&polygons[p], &polygons[half]);
        self.rivals.extend(halves.filter(is_rival));
    }

    /// Cutting either polygon by the other's plane would do; the smaller has fewer neighbours.
    fn split_smaller(&mut self, p: Id, q: Id, line: Linear) {
        let area = |id| outline::area(self.polygons.outline(id));
        self.split(if area(p) < area(q) { p } else { q }, Some(line));
    }

    /// With no line, parts its copies.
    fn split(&mut self, id: Id, line: Option<Linear>) {
        // Whatever was brought forward for its sake goes back to waiting.
        while self.polygons[id].state == State::Held
            && let Some(released) = self.held.pop()
        {
            self.polygons[released.id].state = State::Waiting;
            self.rivals.truncate(released.first_rival);
        }
        self.splits += 1;
        if self.splits.is_multiple_of(SPLITS_BETWEEN_MEMORY_CHECKS) {
            let polygons = self.polygons.ids().len() + 2 * SPLITS_BETWEEN_MEMORY_CHECKS as usize;
            self.has_room &= memory::check_room(2 * super::BYTES_FOR_A_TRIANGLE * polygons).is_ok();
        }
        // A half may now come after polygons that the survey did not test against it.
        if (id as usize) < self.is_in_place.len() {
            let first = self.rivals.len();
            self.steps +=
                (self.grid).find(self.screen, &self.polygons, id, Id::MAX, &mut self.rivals);
            for rival in self.rivals.drain(first..).filter(|&rival| rival > id) {
                self.is_in_place[rival as usize] = false;
            }
        }
        let halves = match line {
            Some(line) => self.polygons.split(self.screen, id, line),
            None => self.polygons.split_copies(id),
        };
        for half in halves {
            let key = self.polygons[half].farthest.to_bits();
            self.halves.push(Reverse((key, half)));
        }
    }

    /// Each held polygon from `first` on hides the next, and the last hides `first`.
    fn break_cycle(&mut self, first: Id) {
        let start = self.held.iter().rposition(|held| held.id == first);
        let members = &self.held[start.unwrap_or(0)..];
        let mut cycle: Vec<Id> = members.iter().map(|held| held.id).collect();
        while cycle.len() >= 3 {
            // Going round, depth must win back what it loses, and the deepest member does most of
            // that. It is the likeliest to be in other cycles too.
            let count = cycle.len();
            let depth = |&k: &usize| {
                let polygon = &self.polygons[cycle[k]];
                polygon.nearest - polygon.farthest
            };
            let deepest = (0..count).max_by(|a, b| depth(a).total_cmp(&depth(b)));
            let k = deepest.unwrap_or(0);
            let [over, id, under] = [k + count - 1, k, k + 1].map(|k| cycle[k % count]);
            self.steps += count as u64;

            if let Some(line) = self.line_between(over, id, under) {
                return self.split(id, Some(line));
            }
            // All three overlap somewhere, so the cycle does not need the middle one.
            if let Verdict::Pierces(line) = self.test(over, under) {
                return self.split_smaller(over, under, line);
            }
            cycle.remove(k);
        }
        // Only faces that are coplanar within the tolerances go round with nothing to cut.
        self.dismiss_rival();
    }

    /// A line across `id` that parts where it is hidden by `over` from where it hides `under`.
    /// Neither half is then in the cycle.
    fn line_between(&mut self, over: Id, id: Id, under: Id) -> Option<Linear> {
        let [over, middle, under] = [over, id, under].map(|id| self.polygons.outline(id));
        let [hidden, hiding] = &mut self.overlaps;
        let line = outline::separator(hidden.of(middle, over), hiding.of(middle, under))?;
        let [least, greatest] = line.range(middle);
        (greatest.min(-least) > TOUCH * line.slope.length()).then_some(line)
    }

    /// Adds whatever a limit left unpainted, by depth alone.
    fn finish(mut self) -> Sorted {
        let ordered = self.order.len();
        for held in self.held.iter().rev() {
            self.order.push(held.id);
        }
        while let Some(id) = self.take_farthest() {
            self.order.push(id);
        }
        let farthest = |&id: &Id| self.polygons[id].farthest;
        let number = |&id: &Id| Reverse(self.polygons[id].face.triangle);
        self.order[ordered..]
            .sort_by(|a, b| (farthest(a).total_cmp(&farthest(b))).then(number(a).cmp(&number(b))));
        Sorted {
            unordered: (self.order.len() - ordered) as u64,
            polygons: self.polygons,
            order: self.order,
            tests: self.tests,
            splits: self.splits,
        }
    }
}
