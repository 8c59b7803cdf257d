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
pub const MOST_ASIDES: usize = 8;
/// The work that one template may spend on one sentence.
pub const MOST_STEPS: usize = 5_000;
pub const MOST_MATCHES: usize = 48;
/// The places at which a sentence is tried as several commands.
pub const MOST_SEPARATORS: usize = 12;
/// A question reads out no more options than this.
pub const MOST_SPOKEN_OPTIONS: usize = 4;

// When several templates fit, the cheapest reading wins.

pub const COST_ASSUMED_KIND: u32 = 2;
pub const COST_PARTIAL_NAME: u32 = 3;
pub const COST_NEAR_NAME: u32 = 5;
pub const COST_LAST_RESORT: u32 = 6;
pub const COST_AMBIGUOUS: u32 = 8;
/// Just under a free word, so that "in the attic" is a missing room rather than a town.
pub const COST_ABSENT_ROOM: u32 = 9;
pub const COST_FREE_WORD: u32 = 10;
pub const COST_MISSING_ARGUMENT: u32 = 12;

// Similarity. A score is a cosine, plus bonuses.

/// The weight of a group's nearest example. The rest goes to the mean of its nearest few.
pub const NEAREST_WEIGHT: f32 = 0.65;
pub const NEIGHBOURS: usize = 3;
pub const BONUS_COMMAND_KEYWORD: f32 = 0.10;
pub const BONUS_GROUP_KEYWORD: f32 = 0.10;
/// For a command that takes devices, when the sentence names one.
pub const BONUS_NAMED_DEVICE: f32 = 0.08;
/// For a command that declares keywords, when the sentence has none of them.
pub const PENALTY_NO_KEYWORD: f32 = 0.06;
/// Below this, a command is not even shown to the LLM.
pub const PLAUSIBLE: f32 = 0.30;
/// From here a harmless command runs.
pub const HARMLESS: f32 = 0.48;
/// From here any other command is offered with "Do you want me to ...?"
pub const WORTH_ASKING: f32 = 0.50;
/// From here it runs, if it leads the next command by `LEAD` and nothing else casts doubt.
pub const ACTING: f32 = 0.58;
pub const LEAD: f32 = 0.04;
/// Devices need more, and more still when the sentence is a statement or names no device.
pub const ACTING_ON_DEVICES: f32 = 0.70;
pub const ACTING_ON_A_HINT: f32 = 0.90;
/// Words that neither the command's sentences nor its slots explain, in a sentence about devices.
pub const MOST_STRAY_WORDS: usize = 1;
pub const TOOLS_SHOWN: usize = 4;
