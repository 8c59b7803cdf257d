//! The numbers of the messages, flags and events that are used, from ESPHome's `api.proto`.

pub const HELLO: u16 = 1;
pub const HELLO_RESPONSE: u16 = 2;
pub const AUTHENTICATE: u16 = 3;
pub const AUTHENTICATE_RESPONSE: u16 = 4;
pub const DISCONNECT: u16 = 5;
pub const DISCONNECT_RESPONSE: u16 = 6;
pub const PING: u16 = 7;
pub const PING_RESPONSE: u16 = 8;
pub const DEVICE_INFO: u16 = 9;
pub const DEVICE_INFO_RESPONSE: u16 = 10;

pub const LIST_ENTITIES: u16 = 11;
pub const LISTED_SWITCH: u16 = 17;
pub const LISTED_ALL: u16 = 19;
pub const SUBSCRIBE_STATES: u16 = 20;
pub const SWITCH_STATE: u16 = 26;
pub const SWITCH_COMMAND: u16 = 33;
pub const LISTED_PLAYER: u16 = 63;
pub const PLAYER_STATE: u16 = 64;
pub const PLAYER_COMMAND: u16 = 65;

pub const SUBSCRIBE_VOICE: u16 = 89;
pub const VOICE_REQUEST: u16 = 90;
pub const VOICE_RESPONSE: u16 = 91;
pub const VOICE_EVENT: u16 = 92;
pub const VOICE_AUDIO: u16 = 106;
pub const TIMER_EVENT: u16 = 115;
pub const ANNOUNCE: u16 = 119;
pub const ANNOUNCE_FINISHED: u16 = 120;
pub const LIST_WAKE_WORDS: u16 = 121;
pub const WAKE_WORDS: u16 = 122;
pub const SET_WAKE_WORDS: u16 = 123;

/// What a device says that its voice assistant can do.
pub mod feature {
    pub const VOICE_ASSISTANT: u64 = 1;
    /// Also the flag with which a host asks for that.
    pub const API_AUDIO: u64 = 1 << 2;
    pub const TIMERS: u64 = 1 << 3;
    pub const ANNOUNCE: u64 = 1 << 4;
}

/// In a voice request: the device leaves its wake word to the host.
pub const USE_WAKE_WORD: u64 = 2;

/// The steps of a run, from its wake word to its reply.
#[derive(Clone, Copy)]
pub enum Step {
    Error = 0,
    RunStart = 1,
    RunEnd = 2,
    SttStart = 3,
    SttEnd = 4,
    IntentStart = 5,
    IntentEnd = 6,
    TtsStart = 7,
    TtsEnd = 8,
    VoiceStart = 11,
    VoiceEnd = 12,
}

pub enum TimerEvent {
    Started = 0,
    Updated = 1,
    Cancelled = 2,
}

pub enum PlayerCommand {
    Stop = 2,
    Mute = 3,
    Unmute = 4,
}
