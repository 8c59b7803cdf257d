//! All the templates as one automaton over words, worked out only where a reading goes.
//!
//! A thread is what remains to be said of one template. A place is a mix of threads. At each fork a
//! thread's share is divided, so a plain wording is likelier than one with many options taken.

use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::slice;

use jarvis_types::hearing::Place;

use super::mix::{Mix, Shares, Thread};
use super::names::Names;
use super::shapes::{FILLERS, Shapes};
use super::waiting::{List, Waiting};
use crate::Vocabulary;
use crate::slots::Kind;
use crate::template::Node;
use crate::words::{Key, Phrases};

const DONE: Thread = 0;

// How often people take each kind of fork.
const OPTION_IN_TEMPLATE: f32 = 0.4;
const OPTION_IN_SHAPE: f32 = 0.15;
const REPEAT: f32 = 0.3;
const ASIDE: f32 = 0.1;
const FILLER: f32 = 0.1;

/// Compared by address, which is all that sharing threads needs.
struct Same<'a, T>(&'a [T]);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    /// One of the language's shapes.
    Shape,
    /// A group's template, where asides may come between the words. A nested one holds no third.
    Template { group: usize, is_nested: bool },
    /// An aside or a capture.
    Part { group: usize },
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Frame<'a> {
    Done,
    Nodes(Same<'a, Node>, Scope, Thread),
    /// The rest of a listed phrase.
    Keys(Same<'a, Key>, Thread),
    /// Where one of the group's asides may come.
    Gap(usize, Thread),
    /// Hundreds of templates wait for the same kind of value, which is then followed only once.
    All(Mix),
}

/// The state of working out a [`Waiting`].
#[derive(Default)]
struct Closure<'a> {
    waiting: Waiting<'a>,
    /// By the bits of their shares, which sort as the shares do. A thread is followed only once,
    /// so its likeliest way comes first.
    pending: BinaryHeap<(u32, Thread)>,
    numeral: Shares,
    any: Shares,
    /// By kind, and whether they stand in a nested command.
    values: BTreeMap<(Kind, bool), Shares>,
}

/// What the pending question asks for, and whole sentences that are no templates.
pub struct Expected<'a> {
    /// Each list with its share, where all the templates together have 1.
    pub sentences: Vec<(&'a Phrases<()>, f32)>,
    /// A group, and the position of one of its slots.
    pub slot: Option<(usize, usize)>,
    /// The names to listen for in a group's slot.
    pub listed: &'a dyn Fn(usize, usize) -> Option<&'a Phrases<()>>,
}

pub struct Grammar<'a> {
    vocabulary: &'a Vocabulary,
    shapes: &'a Shapes,
    names: &'a Names,
    expected: Expected<'a>,
    frames: Vec<Frame<'a>>,
    threads: HashMap<Frame<'a>, Thread>,
    places: Vec<(Mix, Option<Rc<Waiting<'a>>>)>,
    by_threads: HashMap<Mix, Place>,
}

impl Closure<'_> {
    fn push(&mut self, thread: Thread, share: f32) {
        self.pending.push((share.to_bits(), thread));
    }

    fn extend(&mut self, threads: impl IntoIterator<Item = (Thread, f32)>) {
        threads.into_iter().for_each(|(thread, share)| self.push(thread, share));
    }
}

impl<'a> Grammar<'a> {
    pub const START: Place = Place(0);

    pub fn new(
        vocabulary: &'a Vocabulary,
        shapes: &'a Shapes,
        names: &'a Names,
        expected: Expected<'a>,
    ) -> Self {
        let (frames, places) = (vec![Frame::Done], Vec::new());
        let (threads, by_threads) = Default::default();
        let mut grammar =
            Self { vocabulary, shapes, names, expected, frames, threads, places, by_threads };
        let sentence = grammar.nodes(shapes.sentence(), Scope::Shape, DONE);
        grammar.place(vec![(sentence, 1.0)]);
        grammar
    }

    /// The start of one command's templates, with nothing before or after them, and their share.
    pub fn start_of(&mut self, command: usize) -> Option<(Place, f32)> {
        let threads = self.templates(|other| other == command, false, DONE, 1.0);
        self.place(threads)
    }

    /// For when the lists have changed.
    pub fn forget_words(&mut self) {
        self.places.iter_mut().for_each(|(_, waiting)| *waiting = None);
    }

    /// With the word's share.
    pub fn after(&mut self, place: Place, word: Key) -> Option<(Place, f32)> {
        let waiting = self.waiting(place);
        let mut threads = waiting.words.get(&word).cloned().unwrap_or_default();
        for (list, then, share) in &waiting.lists {
            let rests = list.after(word).into_iter();
            threads.extend(rests.map(|rest| (self.keys(rest, *then), *share)));
        }
        self.place(threads)
    }

    pub fn waiting(&mut self, place: Place) -> Rc<Waiting<'a>> {
        let (threads, known) = self.places[place.0].clone();
        known.unwrap_or_else(|| {
            let waiting = Rc::new(self.close(threads));
            self.places[place.0].1 = Some(waiting.clone());
            waiting
        })
    }

    fn close(&mut self, threads: Mix) -> Waiting<'a> {
        let (mut closure, mut seen) = (Closure::default(), HashSet::new());
        closure.extend(threads.dividing(1.0));
        // Fillers may stand anywhere, and lead back to the same place.
        let fillers = List::Plain(&self.shapes.lists[FILLERS]);
        closure.waiting.add_list(fillers, self.thread(Frame::All(threads)), FILLER);
        loop {
            while let Some((share, thread)) = closure.pending.pop() {
                if seen.insert(thread) {
                    self.follow(thread, f32::from_bits(share), &mut closure);
                }
            }
            // Commands come first, since their templates wait for the other kinds.
            let commands = closure.values.keys().find(|(kind, _)| *kind == Kind::Command).copied();
            let Some(key) = commands.or(closure.values.keys().next().copied()) else { break };
            let (then, share) = self.all(closure.values.remove(&key).unwrap_or_default());
            self.open_value(key, then, share, &mut closure);
        }
        Waiting {
            numeral: self.place(closure.numeral),
            any: self.place(closure.any),
            ..closure.waiting
        }
    }

    fn follow(&mut self, thread: Thread, share: f32, closure: &mut Closure<'a>) {
        match self.frames[thread].clone() {
            Frame::Done => closure.waiting.end = Some(share),
            Frame::All(threads) => closure.extend(threads.dividing(share)),
            Frame::Keys(Same(keys), then) => {
                let rest = self.keys(&keys[1..], then);
                closure.waiting.words.entry(keys[0]).or_default().push((rest, share));
            }
            Frame::Gap(group, then) => {
                closure.push(then, share * (1.0 - ASIDE));
                let asides = &self.vocabulary.groups[group].anywhere;
                for aside in asides {
                    let thread = self.nodes(&aside.nodes, Scope::Part { group }, then);
                    closure.push(thread, share * ASIDE / asides.len() as f32);
                }
            }
            Frame::Nodes(Same(nodes), scope, then) => {
                let rest = self.nodes(&nodes[1..], scope, then);
                self.follow_node(&nodes[0], scope, rest, share, closure);
            }
        }
    }

    fn follow_node(
        &mut self,
        node: &'a Node,
        scope: Scope,
        rest: Thread,
        share: f32,
        closure: &mut Closure<'a>,
    ) {
        match node {
            Node::Word(word) => {
                let rest = self.gap(scope, rest);
                closure.waiting.words.entry(*word).or_default().push((rest, share));
            }
            Node::Choice(branches) => {
                let said = branches.iter().filter(|branch| !branch.is_empty()).count();
                let taken = match scope {
                    _ if said == branches.len() => 1.0,
                    Scope::Shape => OPTION_IN_SHAPE,
                    _ => OPTION_IN_TEMPLATE,
                };
                for branch in branches {
                    let part = if branch.is_empty() { 1.0 - taken } else { taken / said as f32 };
                    closure.push(self.nodes(branch, scope, rest), share * part);
                }
            }
            Node::Shared(pattern) => closure.push(self.nodes(&pattern.nodes, scope, rest), share),
            Node::Set(..) => closure.push(rest, share),
            Node::Repeat(inner) => {
                let again = self.nodes(slice::from_ref(node), scope, rest);
                let (either, _) = self.all(vec![(again, REPEAT), (rest, 1.0 - REPEAT)]);
                closure.push(self.nodes(slice::from_ref(inner), scope, either), share);
            }
            Node::Capture(_, pattern) => {
                if let Scope::Template { group, .. } | Scope::Part { group } = scope {
                    let rest = self.gap(scope, rest);
                    closure.push(self.nodes(&pattern.nodes, Scope::Part { group }, rest), share);
                }
            }
            Node::Slot(name, kind) => match scope {
                Scope::Shape => self.open_list(name.as_deref(), (rest, share), closure),
                Scope::Template { group, .. } | Scope::Part { group } => {
                    let slot =
                        name.as_ref().and_then(|name| self.vocabulary.groups[group].position(name));
                    let is_nested = !matches!(scope, Scope::Template { is_nested: false, .. });
                    let rest = self.gap(scope, rest);
                    self.open_slot((group, slot), *kind, is_nested, (rest, share), closure);
                }
            },
        }
    }

    fn open_slot(
        &mut self,
        (group, slot): (usize, Option<usize>),
        kind: Option<Kind>,
        is_nested: bool,
        (then, share): (Thread, f32),
        closure: &mut Closure<'a>,
    ) {
        if let Some(names) = slot.and_then(|slot| (self.expected.listed)(group, slot)) {
            closure.waiting.add_list(List::Plain(names), then, share);
        }
        let slot = slot.map(|slot| &self.vocabulary.groups[group].slots[slot]);
        if let Some(slot) = slot {
            closure.waiting.add_list(List::Values(&slot.values), then, share);
        }
        match kind.or(slot.map(|slot| slot.kind)) {
            Some(Kind::Command) if is_nested => {}
            Some(kind) => {
                closure.values.entry((kind, kind == Kind::Command)).or_default().push((then, share))
            }
            None => {}
        }
    }

    /// A slot in one of the language's shapes. That with no name is `{:command}`.
    fn open_list(&mut self, name: Option<&str>, then: (Thread, f32), closure: &mut Closure<'a>) {
        let lists = match name {
            None => return closure.values.entry((Kind::Command, false)).or_default().push(then),
            Some("numeral") => return closure.numeral.push(then),
            Some("any") => return closure.any.push(then),
            Some("device_names") => vec![(&self.names.devices.phrases, 1.0)],
            Some("places") => vec![(&self.names.places.phrases, 1.0)],
            Some("expected") => {
                if let Some((group, slot)) = self.expected.slot {
                    self.open_slot((group, Some(slot)), None, true, then, closure);
                }
                self.expected.sentences.clone()
            }
            Some(path) => vec![(&self.shapes.lists[path], 1.0)],
        };
        for (list, part) in lists {
            closure.waiting.add_list(List::Plain(list), then.0, then.1 * part);
        }
    }

    fn open_value(
        &mut self,
        (kind, is_nested): (Kind, bool),
        then: Thread,
        share: f32,
        closure: &mut Closure<'a>,
    ) {
        if kind != Kind::Command {
            let shape = self.shapes.of(kind);
            return closure.extend(shape.map(|it| (self.nodes(it, Scope::Shape, then), share)));
        }
        // Only an order is put off until later.
        let commands = &self.vocabulary.commands;
        let may_come = |command: usize| !(is_nested && commands[command].harmless);
        closure.extend(self.templates(may_come, is_nested, then, share));
    }

    /// The wanted templates, with their part of the `share` of all.
    fn templates(
        &mut self,
        is_wanted: impl Fn(usize) -> bool,
        is_nested: bool,
        then: Thread,
        share: f32,
    ) -> Shares {
        let (vocabulary, mut threads) = (self.vocabulary, Vec::new());
        // What can be said in many ways is said more often, but not in proportion.
        let mut counts = vec![0.0_f32; vocabulary.groups.len()];
        vocabulary.templates.iter().for_each(|rule| counts[rule.group] += 1.0);
        let unit = share / counts.iter().map(|count| count.sqrt()).sum::<f32>();
        for rule in &vocabulary.templates {
            let command = vocabulary.groups[rule.group].command;
            // Small talk needs no guiding.
            if is_wanted(command) && Some(command) != vocabulary.fallback {
                let scope = Scope::Template { group: rule.group, is_nested };
                let template = self.nodes(&rule.pattern.nodes, scope, then);
                threads.push((self.gap(scope, template), unit / counts[rule.group].sqrt()));
            }
        }
        threads
    }

    fn gap(&mut self, scope: Scope, then: Thread) -> Thread {
        match scope {
            Scope::Template { group, .. } if !self.vocabulary.groups[group].anywhere.is_empty() => {
                self.thread(Frame::Gap(group, then))
            }
            _ => then,
        }
    }

    fn nodes(&mut self, nodes: &'a [Node], scope: Scope, then: Thread) -> Thread {
        if nodes.is_empty() { then } else { self.thread(Frame::Nodes(Same(nodes), scope, then)) }
    }

    fn keys(&mut self, keys: &'a [Key], then: Thread) -> Thread {
        if keys.is_empty() { then } else { self.thread(Frame::Keys(Same(keys), then)) }
    }

    fn all(&mut self, threads: Shares) -> (Thread, f32) {
        let (mix, share) = Mix::of(threads);
        (self.thread(Frame::All(mix)), share)
    }

    fn thread(&mut self, frame: Frame<'a>) -> Thread {
        *self.threads.entry(frame).or_insert_with_key(|frame| {
            self.frames.push(frame.clone());
            self.frames.len() - 1
        })
    }

    fn place(&mut self, threads: Shares) -> Option<(Place, f32)> {
        // Unwrapped, so that a filler leads to the very place that it left.
        let unwrapped = |&(thread, share): &(Thread, f32)| match &self.frames[thread] {
            Frame::All(threads) => threads.dividing(share).collect(),
            _ => vec![(thread, share)],
        };
        let threads: Shares = threads.iter().flat_map(unwrapped).collect();
        let (mix, share) = (!threads.is_empty()).then(|| Mix::of(threads))?;
        let place = self.by_threads.entry(mix).or_insert_with_key(|mix| {
            self.places.push((mix.clone(), None));
            Place(self.places.len() - 1)
        });
        Some((*place, share))
    }
}

impl<T> Clone for Same<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0)
    }
}

impl<T> PartialEq for Same<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for Same<'_, T> {}

impl<T> Hash for Same<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}
