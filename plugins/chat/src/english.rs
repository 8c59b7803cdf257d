//! Telling talk from what a language model would only pretend to do or know.

use jarvis_sdk::english::words;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Talk,
    /// "What can you do?"
    Abilities,
    /// Something to be done, which no command has claimed.
    Order,
    /// About the state of something in the home.
    Home,
    /// About the user's own affairs.
    Personal,
    /// About what is happening in the world now.
    Current,
    Dose,
}

const COURTESIES: &str = "jarvis|hey|hi|ok|okay|so|well|oh|um|uh|please|just|now|and|also|then|kindly|\
    can you|could you|would you|will you|are you able to|i want you to|i need you to|id like you to|\
    i would like you to|i want to|i need to|id like to|i would like to|go ahead and|go and|lets|help me";
const ENQUIRIES: &str = "tell me|tell us|let me know|do you know|know|check|find out|see|look up|show me|give me|read me|if|whether";
const ABILITIES: &str = "what can you do|what else can you do|what do you do|what can you help|what can i say|\
    what can i ask|what are you able to|what are you capable|what things can you|what kind of things can|\
    what sort of things can|how can you help|what commands|what are your skills|what are your features|what you can do";
const VERBS: &str = "text call phone ring dial message email mail send tell ask let notify invite reply forward \
    post tweet share order buy purchase book reserve pay transfer renew get fetch bring play stream record \
    shuffle cast turn switch set start stop open close shut lock unlock arm disarm put add remove delete cancel \
    clear change move schedule remind wake make create preheat heat boil cook brew bake feed water wash dry \
    charge print download install update upgrade connect pair sync reboot restart reset save note take navigate \
    drive track locate find enable disable increase decrease raise lower tilt dim run empty fill report contact give";
/// With one of these, "make" and its like ask only for words.
const WORDS_ALONE: &str = "make up|give an|give a|give some|tell a|ask me|get lost|let me think|take care|put simply|add up|tell you|ask you";
const STATES: &str = "on off open closed shut locked unlocked running done finished empty full charged armed ready home";
const CURRENT: &str = "news|headlines|latest|breaking|today|tonight|tomorrow|yesterday|last night|this week|this weekend|\
    right now|currently|at the moment|traffic|share price|stock price|price of|exchange rate|score|weather|forecast|near me|nearest|nearby";
const MEDICINES: &str = "dose dosage doses overdose mg milligrams medicine medication pill pills tablet tablets \
    ibuprofen paracetamol acetaminophen aspirin tylenol advil motrin calpol nurofen benadryl piriton antihistamine \
    antihistamines melatonin insulin codeine painkiller painkillers antibiotic antibiotics drug drugs";
const MEDICINE_ENDINGS: &str =
    "cillin mycin profen azole zepam formin olol statin oxetine dipine tadine izine";

fn is_among(word: &str, set: &str) -> bool {
    set.split(' ').any(|one| one == word)
}

/// The text has a space at each end.
fn has(text: &str, phrases: &str) -> bool {
    phrases.split('|').any(|phrase| text.contains(&format!(" {phrase} ")))
}

fn without_leading<'a>(mut text: &'a str, phrases: &str) -> &'a str {
    let strip = |text: &'a str, phrase: &str| {
        text[1..].strip_prefix(phrase).filter(|rest| rest.starts_with(' '))
    };
    while let Some(rest) =
        phrases.split('|').filter_map(|phrase| strip(text, phrase)).min_by_key(|rest| rest.len())
    {
        text = rest;
    }
    text
}

pub fn sort(said: &str) -> Sort {
    let whole = format!(" {} ", words(said).join(" "));
    let request = without_leading(&whole, COURTESIES);
    let question = without_leading(request, ENQUIRIES);
    let words: Vec<&str> = question.split_whitespace().collect();
    let any = |set: &str| words.iter().any(|word| is_among(word, set));
    let first = words.first().copied().unwrap_or_default();
    let is_yes_or_no = is_among(first, "is are was were did has have do does");
    let is_asked = is_yes_or_no
        || question != request
        || is_among(first, "what whats when whens where wheres who whos which how hows any");
    let is_medicine = any(MEDICINES)
        || words.iter().any(|word| MEDICINE_ENDINGS.split(' ').any(|end| word.ends_with(end)));
    let asks_amount = has(
        question,
        "how much|how many|how often|dose|dosage|doses|maximum|safe|can i take|can i give|should i take|should i give",
    );
    let asks_advice = has(
        question,
        "how do i|how can i|how should i|should i|can i|could i|do i make|how to|would i",
    );
    let is_mine = any("my our")
        || has(question, "did i|have i|do i have|did we|have we|do we have|am i|i left");
    let is_about_you = any("you your yourself");
    let has_state = is_yes_or_no
        && (is_mine || any("the anyone anybody"))
        && words.iter().rev().take(2).any(|word| is_among(word, STATES));
    let gives_to_take = has(question, "should i take|can i take|should i give|can i give")
        && has(question, "how much|how many");
    match () {
        () if has(&whole, ABILITIES) || request == " help " || whole == " help me " => {
            Sort::Abilities
        }
        () if (is_medicine && asks_amount)
            || (gives_to_take && any("child baby toddler old fever pain headache")) =>
        {
            Sort::Dose
        }
        () if question == request
            && is_among(first, VERBS)
            && without_leading(request, WORDS_ALONE) == request =>
        {
            Sort::Order
        }
        () if has_state || (is_asked && has(question, "at the door|leave the|left the")) => {
            Sort::Home
        }
        () if is_asked && is_mine && !asks_advice => Sort::Personal,
        () if (is_asked || any("news headlines"))
            && has(question, CURRENT)
            && !is_about_you
            && !asks_advice =>
        {
            Sort::Current
        }
        () => Sort::Talk,
    }
}
