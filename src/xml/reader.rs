//! Reading an index in place while that is cheap, and from plain arrays once it is not.
//!
//! One step in the compressed arrays costs as much as unpacking many nodes, and how many steps a
//! query or a printer will take is not known beforehand. So the tree, and each bucket of values,
//! is read in place until that has cost as much as unpacking it would. Then it is unpacked. That
//! never takes more than twice the time of the better choice.
//!
//! Every read is charged to the meter of the query. Once that has stopped, no node has a parent, children
//! or a value, so all walks end at once. Loops over a set of nodes end through [`Reader::each`].

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use super::NodeKind;
use super::range_set::RangeSet;
use super::values::{Bucket, Pattern};
use super::view::View;
use crate::meter::{Meter, Steps};
use crate::support::string_list::StringList;
use crate::tree::Transform;

/// Reading a node or a byte in place costs about as much as unpacking this many.
const IN_PLACE_COST: u64 = 16;
/// Tracing one occurrence of a pattern to its value costs about as much as unpacking this many bytes.
const TRACING_COST: u64 = 400;
/// So few steps are taken in place, however little there is to unpack.
const ALWAYS_IN_PLACE: u64 = 256;

/// Something that is unpacked when reading it in place has used up its credit.
struct Unpacking<T> {
    /// The steps that may still be taken in place.
    credit: Cell<u64>,
    /// `None` inside means that the file has proved to be damaged.
    unpacked: OnceCell<Option<T>>,
}

impl<T> Unpacking<T> {
    /// `size` is its number of nodes or bytes.
    fn new(size: u64) -> Self {
        let credit = (size / IN_PLACE_COST).max(ALWAYS_IN_PLACE);
        Self { credit: Cell::new(credit), unpacked: OnceCell::new() }
    }

    /// Charges for `steps` steps in the compressed form, and returns whether there was enough
    /// credit.
    fn pay(&self, steps: u64) -> bool {
        self.credit.set(self.credit.get().saturating_sub(steps));
        self.credit.get() > 0
    }

    /// Gives up the credit at once if the steps that are about to come would use it up.
    fn expect(&self, steps: u64) {
        if steps >= self.credit.get() {
            self.credit.set(0);
        }
    }
}

/// The tree as plain arrays, which can also be followed upwards.
struct PlainTree {
    transform: Transform,
    /// By place.
    rows: Vec<u32>,
    /// By row: the place of the parent. The root's entry means nothing.
    parents: Vec<u32>,
}

impl PlainTree {
    fn new(transform: Transform) -> Self {
        let nodes = transform.places.len();
        let mut rows = vec![0; nodes];
        let mut parents = vec![0; nodes];
        for (row, &place) in transform.places.iter().enumerate() {
            rows[place as usize] = row as u32;
            parents[transform.children(row)].fill(place);
        }
        Self { transform, rows, parents }
    }
}

/// Reads the nodes and values of one index. Every row or place that it gives is in range.
pub(super) struct Reader<'a> {
    pub view: &'a View<'a>,
    pub meter: &'a Meter,
    tree: Unpacking<PlainTree>,
    /// By the number of the bucket.
    buckets: RefCell<HashMap<u64, Unpacking<StringList>>>,
}

/// # The tree
impl<'a> Reader<'a> {
    pub fn new(view: &'a View<'a>, meter: &'a Meter) -> Self {
        Self { view, meter, tree: Unpacking::new(view.tree.len()), buckets: RefCell::default() }
    }

    /// Returns `items` one by one, each for a step, until the meter stops.
    pub fn each<I: IntoIterator>(&self, items: I) -> impl Iterator<Item = I::Item> + use<'a, I> {
        let meter = self.meter;
        items.into_iter().take_while(move |_| meter.charge(Steps(1)))
    }

    /// Says that this many steps in the tree are about to be taken.
    pub fn expect(&self, steps: u64) {
        self.tree.expect(steps);
    }

    /// The plain tree, unless the next step is to be taken in place.
    fn plain(&self) -> Option<&PlainTree> {
        if !self.meter.charge(Steps(1)) || self.tree.pay(1) {
            return None;
        }
        self.tree
            .unpacked
            .get_or_init(|| {
                let transform = self.view.tree.unpack(self.meter).ok()?;
                self.meter.check().ok().map(|()| PlainTree::new(transform))
            })
            .as_ref()
    }

    /// The label and the place of `row`.
    pub fn at_row(&self, row: u64) -> (u64, u64) {
        let Some(PlainTree { transform, .. }) = self.plain() else {
            return self.view.tree.at_row(row);
        };
        (transform.labels[row as usize].into(), transform.places[row as usize].into())
    }

    pub fn row_of(&self, place: u64) -> u64 {
        match self.plain() {
            Some(plain) => plain.rows[place as usize].into(),
            None => self.view.tree.row_of(place),
        }
    }

    /// The rows of the children of the nodes at `places`.
    pub fn children(&self, places: Range<u64>) -> Range<u64> {
        match self.plain() {
            Some(plain) => plain.transform.children_of_places(places),
            None if self.meter.is_stopped() => 0..0,
            None => self.view.tree.children(places),
        }
    }

    /// The place of the parent of the node at `row`.
    pub fn parent_of_row(&self, row: u64) -> Option<u64> {
        match self.plain() {
            Some(plain) => (row > 0).then(|| plain.parents[row as usize].into()),
            None if self.meter.is_stopped() => None,
            None => self.view.tree.parent_place(row),
        }
    }

    /// The place of the parent of the node at `place`.
    pub fn parent(&self, place: u64) -> Option<u64> {
        self.parent_of_row(self.row_of(place))
    }

    /// The places of those of `rows` that have `label`.
    pub fn with_label(&self, rows: Range<u64>, label: u64) -> Range<u64> {
        let Some(plain) = self.plain() else { return self.view.tree.with_label(rows, Some(label)) };
        let places = self.view.places_of_labels(label..label + 1);
        let label_rows = &plain.rows[places.start as usize..places.end as usize];
        let place_from =
            |row| places.start + label_rows.partition_point(|&other| u64::from(other) < row) as u64;
        place_from(rows.start)..place_from(rows.end)
    }

    /// The kind, the name and the place of the node at `row`.
    pub fn node_at_row(&self, row: u64) -> (NodeKind, &'a str, u64) {
        let (label, place) = self.at_row(row);
        let (kind, name) = NodeKind::read_label(self.view.names.get(label));
        (kind, name, place)
    }
}

/// # The values
impl Reader<'_> {
    /// Appends the value of the node at `place` to `text`.
    pub fn append_value(&self, place: u64, text: &mut String) {
        self.append_value_in(&self.view.values.bucket_of(place), place, text);
    }

    fn append_value_in(&self, bucket: &Bucket, place: u64, text: &mut String) {
        let values = &self.view.values;
        let len_before = text.len();
        self.with_bucket(bucket, |unpacking| {
            let credit = unpacking.credit.get();
            let in_place =
                Vec::from_iter(self.each(values.get(bucket, place).take(credit as usize)));
            // Without the credit, the value may have been cut short.
            if unpacking.pay(1 + in_place.len() as u64) {
                text.push_str(&String::from_utf8_lossy(&in_place));
            } else if let Some(all) =
                unpacking.unpacked.get_or_init(|| values.of_bucket(bucket, self.meter).ok())
                && bucket.values.contains(&place)
            {
                let value = all.get((place - bucket.values.start) as usize);
                text.push_str(&String::from_utf8_lossy(value));
            }
        });
        self.meter.charge(Steps::of_len(text.len() - len_before));
    }

    /// Those of `places` whose values pass `test`.
    pub fn values_that_pass(&self, places: &RangeSet, test: impl Fn(&str) -> bool) -> RangeSet {
        let mut passed = Vec::new();
        let mut value = String::new();
        for (bucket, wanted) in self.each(self.by_bucket(places)) {
            self.with_bucket(&bucket, |unpacking| unpacking.expect(bucket.bytes_of(wanted.len())));
            for place in self.each(wanted.iter()) {
                value.clear();
                self.append_value_in(&bucket, place, &mut value);
                if test(&value) {
                    passed.push(place);
                }
            }
        }
        RangeSet::from_iter(passed)
    }

    /// Those of `places` whose values match one of `patterns`. In each bucket, it either traces the
    /// occurrences in the substring index, or reads the wanted values, whichever is cheaper.
    pub fn values_that_match(&self, places: &RangeSet, patterns: &[Pattern]) -> RangeSet {
        let values = &self.view.values;
        let mut matching = Vec::new();
        for (bucket, wanted) in self.each(self.by_bucket(places)) {
            let reading_cost = bucket.size().min(bucket.bytes_of(wanted.len()) * IN_PLACE_COST);
            let found = if values.count(&bucket, patterns, self.meter).saturating_mul(TRACING_COST)
                < reading_cost
            {
                let owners = patterns
                    .iter()
                    .flat_map(|pattern| values.matching(&bucket, pattern, self.meter));
                RangeSet::from_iter(owners).intersection(&wanted)
            } else {
                self.values_that_pass(&wanted, |value| {
                    self.each(patterns).any(|p| p.matches(value))
                })
            };
            matching.extend_from_slice(found.ranges());
        }
        RangeSet::from_iter(matching)
    }

    /// How often `patterns` occur in the buckets that hold the values of `places`.
    pub fn count_occurrences(&self, places: &RangeSet, patterns: &[Pattern]) -> u64 {
        let buckets = self.by_bucket(places).into_iter();
        buckets
            .map(|(bucket, _)| self.view.values.count(&bucket, patterns, self.meter))
            .fold(0, u64::saturating_add)
    }

    /// The buckets that hold the values of `places`, each with those places.
    fn by_bucket(&self, places: &RangeSet) -> Vec<(Bucket, RangeSet)> {
        let mut buckets = Vec::new();
        let mut end = 0;
        while let Some(start) = places.first_from(end) {
            let bucket = self.view.values.bucket_of(start);
            // Only in a damaged file can a value be in no bucket.
            if !bucket.values.contains(&start) {
                break;
            }
            end = bucket.values.end;
            buckets.push((bucket, places.intersection(&RangeSet::of_range(start..end))));
        }
        buckets
    }

    fn with_bucket(&self, bucket: &Bucket, action: impl FnOnce(&Unpacking<StringList>)) {
        let mut buckets = self.buckets.borrow_mut();
        action(buckets.entry(bucket.number).or_insert_with(|| Unpacking::new(bucket.size())));
    }
}
