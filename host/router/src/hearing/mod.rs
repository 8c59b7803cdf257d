//! What speech recognition asks of the router: which words may come next, what a reading would
//! mean, and whether the speaker has finished.

mod ending;
mod forms;
mod grammar;
mod mix;
mod names;
mod shapes;
mod shortlists;
mod topics;
mod waiting;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use jarvis_types::hearing::{Choice, Guide, Meaning, Next, Place, Word};

pub use self::ending::Ending;
use self::forms::Forms;
use self::grammar::{Expected, Grammar};
use self::names::Listed;
pub(crate) use self::names::Names;
use self::shapes::{FILLERS, REPLIES, STOP, Shapes};
use self::shortlists::Shortlists;
use self::topics::Topics;
use crate::clause::Clause;
use crate::conversation::reply_of;
use crate::draft::{Draft, Fit};
use crate::language::Role;
use crate::tuning::{MAX_TEXT_BYTES, MOST_WORDS};
use crate::turn::Turn;
use crate::words::{Key, KeySet, key_of};
use crate::{Context, Reply, Router, Step, Vocabulary};

/// Without one of these, a sentence may say the opposite, or say it for the wrong time.
const DECISIVE: [Role; 4] = [Role::Negation, Role::Except, Role::Correction, Role::Condition];

/// Beside the templates' share of 1: that of an open question's answers, of the words that stop
/// Jarvis, of each awaited sentence, and of all the examples.
const ANSWERS: f32 = 1.0;
const STOPPING: f32 = 0.03;
const AWAITED: f32 = 0.02;
const EXAMPLES: f32 = 0.03;

/// What may be said just now, besides the packages' sentences.
#[derive(Debug, Clone, Default)]
pub struct Awaited {
    /// The step whose question is open.
    pub question: Option<Step>,
    /// Such as routines' phrases and buttons' labels.
    pub sentences: Vec<String>,
}

/// A vocabulary's side of hearing, which typed requests never need.
pub(crate) struct Sayable {
    forms: Forms,
    examples: Listed,
    topics: Topics,
}

struct Listening<'a> {
    turn: Turn<'a>,
    question: Option<&'a Step>,
    /// The fingerprints of the awaited sentences.
    awaited: KeySet,
    forms: [&'a Forms; 6],
    topics: &'a Topics,
    shortlists: &'a Shortlists,
    grammar: RefCell<Grammar<'a>>,
    next: RefCell<HashMap<Place, Rc<Next>>>,
}

impl Sayable {
    fn new(vocabulary: &Vocabulary) -> Self {
        let templates = vocabulary.templates.iter().map(|rule| &rule.text);
        let is_talk = |group: usize| Some(vocabulary.groups[group].command) == vocabulary.fallback;
        let examples = vocabulary
            .examples
            .iter()
            .filter(|it| !it.is_counter && it.marks.is_empty() && !is_talk(it.group));
        let examples: Vec<_> = examples.map(|it| &it.text).chain(&vocabulary.phrases).collect();
        Self {
            forms: Forms::new(vocabulary.language, templates.chain(&vocabulary.shared_texts)),
            examples: Listed::new(vocabulary.language, &examples),
            topics: Topics::new(vocabulary),
        }
    }
}

impl Router<'_> {
    /// Lends `hear` a guide to everything that would be understood word for word.
    pub fn with_guide<T>(
        &self,
        context: &Context,
        awaited: &Awaited,
        hear: impl FnOnce(&dyn Guide) -> T,
    ) -> T {
        let (vocabulary, language) = (self.vocabulary, self.vocabulary.language);
        let (shapes, names) = (Shapes::english(), self.home.names());
        let sayable = vocabulary.sayable.get_or_init(|| Sayable::new(vocabulary));
        let question = awaited.question.as_ref();
        let options = question.iter().flat_map(|step| &step.options);
        let listed =
            Listed::new(language, &awaited.sentences.iter().chain(options).collect::<Vec<_>>());
        let slot = question.and_then(|Step { call, .. }| {
            let group = vocabulary.group_for(vocabulary.position(&call.command)?, &call.arguments);
            Some((group, vocabulary.groups[group].position(call.ask.as_ref()?)?))
        });
        let is_asking = question.is_some() || context.follow_up;
        let (replies, share) = if is_asking { (REPLIES, ANSWERS) } else { (STOP, STOPPING) };
        let sentences = vec![
            (&listed.phrases, share.max(AWAITED * listed.phrases.count() as f32).min(ANSWERS)),
            (&sayable.examples.phrases, EXAMPLES),
            (&shapes.lists[replies], share),
        ];
        let (turn, shortlists) = (Router { ..*self }.turn(context), Shortlists::default());
        let names_in = |group, slot| {
            Some(&shortlists.latest().get(turn.list_position(group, slot)?)?.1.phrases)
        };
        let expected = Expected { sentences, slot, listed: &names_in };
        let fingerprint = |text: &String| Clause::heard(language, text).fingerprint();
        hear(&Listening {
            turn,
            shortlists: &shortlists,
            question,
            awaited: awaited.sentences.iter().map(fingerprint).collect(),
            forms: [
                &shapes.forms,
                &names.devices.forms,
                &names.places.forms,
                &sayable.forms,
                &sayable.examples.forms,
                &listed.forms,
            ],
            topics: &sayable.topics,
            grammar: Grammar::new(vocabulary, shapes, names, expected).into(),
            next: RefCell::default(),
        })
    }
}

impl Listening<'_> {
    fn clause<'t>(&self, text: &'t str) -> Option<Clause<'t>> {
        let clause = (text.len() <= MAX_TEXT_BYTES)
            .then(|| Clause::heard(self.turn.vocabulary.language, text))?;
        (clause.len() <= MOST_WORDS && !clause.is_noise()).then_some(clause)
    }

    fn choice(&self, key: Key, share: f32) -> Choice {
        let mut forms: Vec<Arc<Word>> = Vec::new();
        let listed = self.shortlists.latest().iter().map(|(_, listed)| &listed.forms);
        for word in self.forms.into_iter().chain(listed).flat_map(|forms| forms.of(key)) {
            forms.extend((!forms.contains(word)).then(|| word.clone()));
        }
        let is_filler = Shapes::english().lists[FILLERS].after(key).any(<[Key]>::is_empty);
        Choice { forms, prior: prior(share), is_filler }
    }

    fn meaning_of(&self, drafts: &[Draft]) -> Meaning {
        let calls: Vec<_> =
            drafts.iter().map(|draft| (self.turn.step(draft).call, &draft.lack)).collect();
        let lacks = |draft: &Draft| {
            draft.lack.is_some() || draft.is_unlisted || self.turn.missing_slot(draft).is_some()
        };
        Meaning {
            id: key_of(&format!("{calls:?}").to_lowercase()),
            is_odd: drafts.iter().any(|it| lacks(it) || self.turn.group(it.group).last_resort),
            is_harmless: drafts.iter().all(|draft| self.turn.is_harmless(draft.group)),
        }
    }
}

fn prior(share: f32) -> f32 {
    share.max(f32::MIN_POSITIVE).ln()
}

fn with_prior((place, share): (Place, f32)) -> (Place, f32) {
    (place, prior(share))
}

impl Guide for Listening<'_> {
    fn start(&self) -> Place {
        Grammar::START
    }

    fn start_near(&self, text: &str) -> Option<(Place, f32)> {
        let command = self.topics.of(&self.clause(text)?)?;
        self.grammar.borrow_mut().start_of(command).map(with_prior)
    }

    fn attend(&self, text: &str) {
        let lists = &self.turn.context.lists;
        if let Some(clause) = self.clause(text).filter(|_| !lists.is_empty()) {
            self.shortlists.draw_up(lists, &clause);
            self.grammar.borrow_mut().forget_words();
            self.next.borrow_mut().clear();
        }
    }

    fn names(&self) -> Vec<String> {
        let (home, listed) =
            (self.turn.home, self.shortlists.latest().iter().flat_map(|(names, _)| names));
        home.device_names().chain(home.place_names()).chain(listed).cloned().collect()
    }

    fn next(&self, place: Place) -> Rc<Next> {
        let list = || {
            let waiting = self.grammar.borrow_mut().waiting(place);
            let words = waiting.first_words().into_iter();
            Rc::new(Next {
                choices: words.map(|(key, share)| self.choice(key, share)).collect(),
                numeral: waiting.numeral.map(with_prior),
                any: waiting.any.map(with_prior),
                end: waiting.end.map(prior),
            })
        };
        self.next.borrow_mut().entry(place).or_insert_with(list).clone()
    }

    fn after(&self, place: Place, word: &Word) -> Option<(Place, f32)> {
        let (mut grammar, (first, rest)) = (self.grammar.borrow_mut(), word.keys.split_first()?);
        let start = (grammar.after(place, *first)?.0, 0.0);
        rest.iter().try_fold(start, |(place, so_far), key| {
            grammar.after(place, *key).map(|(place, share)| (place, so_far + prior(share)))
        })
    }

    fn meaning(&self, text: &str) -> Option<Meaning> {
        let (turn, clause) = (self.turn, self.clause(text)?);
        let reply = reply_of(&clause).map(|reply| Meaning {
            id: reply as u64,
            is_odd: self.question.is_none() && reply != Reply::Stop,
            is_harmless: reply != Reply::Yes,
        });
        let answer = self.question.and_then(|Step { call, options, .. }| {
            let answer = || turn.answer(call, options, &clause, crate::Models::default());
            reply.or_else(|| Some(Meaning { is_odd: false, ..self.meaning_of(&[answer()?]) }))
        });
        let request = || {
            let id = clause.fingerprint();
            if self.awaited.contains(&id) || turn.vocabulary.meaning(&clause).is_some() {
                return Some(Meaning { id, is_odd: false, is_harmless: false });
            }
            let drafts = turn.plain_reading(&clause)?;
            let is_talk =
                |draft: &Draft| Some(turn.group(draft.group).command) == turn.vocabulary.fallback;
            drafts
                .iter()
                .all(|draft| draft.fit == Fit::Good && !is_talk(draft))
                .then(|| self.meaning_of(&drafts))
        };
        let unasked = |meaning: Meaning| Meaning {
            is_odd: meaning.is_odd || self.question.is_some(),
            ..meaning
        };
        answer.or_else(|| request().map(unasked)).or(reply)
    }

    fn contradicts(&self, text: &str, rival: &str) -> bool {
        let Some((text, rival)) = self.clause(text).zip(self.clause(rival)) else { return false };
        let has =
            |clause: &Clause, role| (clause.start()..clause.len()).any(|at| clause.is(role, at));
        DECISIVE.into_iter().any(|role| has(&rival, role) && !has(&text, role))
    }
}
