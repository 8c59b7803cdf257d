//! What a device can be told to do.

use jarvis_sdk::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Choice)]
pub enum Verb {
    TurnOn,
    TurnOff,
    Toggle,
    Open,
    Close,
    SetPosition,
    Lock,
    Unlock,
    SetBrightness,
    Brighten,
    Dim,
    SetColor,
    SetColorTemperature,
    SetSpeed,
    SetTemperature,
    SetVolume,
    VolumeUp,
    VolumeDown,
    Mute,
    Unmute,
    MuteMicrophone,
    UnmuteMicrophone,
    Play,
    Pause,
    Next,
    Previous,
    Start,
    Stop,
    Dock,
    SetMode,
    SetPreset,
    SetSource,
    SetOption,
    SetValue,
    SetTilt,
    Oscillate,
    Seek,
    Skip,
    Rewind,
    ArmHome,
    ArmAway,
    ArmNight,
    Disarm,
}

/// What the same words mean to other kinds of device: turning off a valve closes it.
pub fn equivalents(verb: Verb) -> &'static [Verb] {
    match verb {
        Verb::TurnOn => &[Verb::Open, Verb::Start],
        Verb::TurnOff => &[Verb::Close, Verb::Stop],
        Verb::Start => &[Verb::Play, Verb::TurnOn],
        Verb::Stop => &[Verb::Pause, Verb::TurnOff],
        Verb::Pause => &[Verb::Stop],
        Verb::Play => &[Verb::Start],
        _ => &[],
    }
}
