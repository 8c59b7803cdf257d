//! Every limit, cost and threshold. `docs/understanding.md` says how they are used.

// Limits.

/// A sentence file's size in bytes.
pub const MAX_FILE_BYTES: usize = 512 * 1024;
/// A request's length in bytes.
pub const MAX_TEXT_BYTES: usize = 4096;
/// Longer requests go straight to the fallback command.
pub const MOST_WORDS: usize = 64;
/// Examples and counter-examples in one file. Each costs an embedding.
pub const MOST_EXAMPLES: usize = 2_000;
/// The words and symbols of a file's templates, with `[words]` written out.
pub const MOST_TEMPLATE_WORDS: usize = 200_000;
pub const MOST_ASIDES: usize = 8;
/// The work that one template may spend on one sentence.
pub const MOST_STEPS: usize = 5_000;
/// Of those steps, how many may be under way at once. Each takes room on the stack.
pub const MOST_DEPTH: usize = 1_000;
pub const MOST_MATCHES: usize = 48;
/// The places at which a sentence is tried as several commands.
pub const MOST_SEPARATORS: usize = 12;
/// The examples that are routed to warm up.
pub const REHEARSALS: usize = 64;
/// An answer may have so many telling words beside its value: "let's say ten minutes".
pub const MOST_WORDS_AROUND_ANSWER: usize = 3;
/// In words, of an answer that is taken as said although its list lacks it.
pub const LONGEST_UNLISTED: usize = 5;
/// A question reads out no more options than this.
pub const MOST_SPOKEN_OPTIONS: usize = 4;
/// It offers no more of a list's names than this.
pub const MOST_OPTIONS: usize = 8;
/// The names of one list that are listened for in one sentence.
pub const MOST_HEARD_NAMES: usize = 100;
/// A name in a list may be misheard by one sound in this many.
pub const LETTERS_FOR_A_SLIP: usize = 5;

// When several templates fit, the cheapest reading wins.

pub const COST_ASSUMED_KIND: u32 = 2;
pub const COST_MAY_BE_HOUR: u32 = 2;
pub const COST_PARTIAL_NAME: u32 = 3;
pub const COST_NEAR_NAME: u32 = 5;
pub const COST_AMBIGUOUS: u32 = 8;
/// Just under a free word, so that "in the attic" is a missing room rather than a town.
pub const COST_ABSENT_ROOM: u32 = 9;
pub const COST_FREE_WORD: u32 = 10;
pub const COST_LAST_RESORT: u32 = 10;
pub const COST_MISSING_ARGUMENT: u32 = 12;

// Similarity. A score is a cosine, plus bonuses.

/// The weight of a group's nearest example. The rest goes to the mean of its nearest few.
pub const NEAREST_WEIGHT: f32 = 0.65;
pub const NEIGHBOURS: usize = 3;
pub const BONUS_COMMAND_KEYWORD: f32 = 0.14;
pub const BONUS_GROUP_KEYWORD: f32 = 0.10;
/// For a command that declares no keywords, and so would seldom earn their bonus.
pub const BONUS_EXAMPLES_ALONE: f32 = 0.07;
/// For such a command with a text parameter, this many unknown words are taken for its value.
pub const LONGEST_OPEN_TEXT: usize = 2;
/// For a command that takes devices, when the sentence names one.
pub const BONUS_NAMED_DEVICE: f32 = 0.08;
/// For a command, or an acting group, that declares keywords, when the sentence has none of them.
pub const PENALTY_NO_KEYWORD: f32 = 0.06;
/// For a command that acts, when the sentence asks and none of its examples does.
pub const PENALTY_ASKED: f32 = 0.12;
/// For a harmless command, when the sentence opens with the verb of one that acts.
pub const PENALTY_ORDERED: f32 = 0.12;
/// A nearer counter-example rules a command out; with a keyword, it must be nearer by this much.
pub const COUNTER_SLACK: f32 = 0.05;
/// Below this, no values are looked for.
pub const WORTH_TAGGING: f32 = 0.15;
/// Below this, a command is not even shown to the LLM.
pub const PLAUSIBLE: f32 = 0.30;
/// From here "open the hatch" is about an unknown device. Below, it is talk.
pub const UNKNOWN_DEVICE: f32 = 0.36;
/// From here a harmless command runs.
pub const HARMLESS: f32 = 0.51;
/// From here any other command is offered with "Do you want me to ...?"
pub const WORTH_ASKING: f32 = 0.52;
/// From here it runs, if it leads the next command by `LEAD` and nothing else casts doubt.
pub const ACTING: f32 = 0.58;
pub const LEAD: f32 = 0.04;
/// The lead needed over another group of the same command whose keyword was said too.
pub const LEAD_OVER_KEYWORD: f32 = 0.2;
/// What is needed instead by a command that takes devices or has keyword bonuses to earn.
pub const FIRM: f32 = 0.75;
/// What devices need when the sentence is a statement, or names no kind of device.
pub const ACTING_ON_A_HINT: f32 = 0.90;
/// Words that neither the command's sentences nor its slots explain, in a sentence about devices.
pub const MOST_STRAY_WORDS: usize = 1;
/// What a `narrow` command needs above `FIRM` for each word that none of its sentences has.
pub const PENALTY_FOREIGN_WORD: f32 = 0.08;
pub const TOOLS_SHOWN: usize = 4;

// The score of a command that marks its values and declares no keywords.

/// From here the sum of its examples counts alone. With fewer, the nearest and a hint count too.
pub const EXAMPLES_TO_AVERAGE: usize = 8;
/// Puts the cosine with that sum on the scale of the other scores.
pub const BONUS_FRAME: f32 = 0.19;
pub const WORD_ODDS_WEIGHT: f32 = 0.026;
/// Any word is taken to be in this share of examples at least.
pub const RAREST_SHARE: f32 = 0.03;
/// For each telling word that is in no value and none of its sentences.
pub const PENALTY_STRAY_WORD: f32 = 0.04;
/// For a marked example with other values.
pub const HINTED: f32 = 0.62;
/// For a value that is in its list, or is not.
pub const BONUS_LISTED: f32 = 0.08;
pub const PENALTY_UNLISTED: f32 = 0.08;

// Learned arguments. A tagger gives each word about 1 for its right label.

/// For each word of a value that is in its list, that a marked example points at, or that the rules
/// of thumb would take.
pub const FAVOUR_LISTED: f32 = 0.6;
pub const FAVOUR_HINTED: f32 = 1.5;
pub const FAVOUR_CUED: f32 = 0.7;
/// For each word that none of the command's sentences has, twice with a capital, and for a value
/// beside its parameter's name.
pub const FAVOUR_STRANGE: f32 = 0.5;
pub const FAVOUR_NAMED: f32 = 1.0;
/// All but the first count half in a command with this many marks.
pub const MARKS_TO_TRUST: f32 = 8.0;
/// With less of a lead over another reading, the values are said back before anything changes.
pub const SURE_VALUES: f32 = 0.1;
