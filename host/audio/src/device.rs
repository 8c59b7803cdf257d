//! Finding and opening sound devices.

use std::sync::{Arc, OnceLock};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, ErrorKind, Host, SampleFormat, Stream, StreamConfig};

use crate::Error;

/// Blocks of 50 ms: short enough for a lively meter and a prompt stop, long enough for busy cores.
const BLOCKS_PER_SECOND: u32 = 20;

/// ALSA lists its converters and bridges among the devices. They can still be chosen by name.
const ALSA_PLUMBING: &[&str] =
    &["null", "lavrate", "samplerate", "speexrate", "speex", "upmix", "vdownmix", "jack", "oss"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Microphone,
    Speaker,
}

/// A device, with the configuration that it prefers.
pub(crate) struct Chosen {
    kind: Kind,
    pub device: Device,
    pub config: StreamConfig,
    pub format: SampleFormat,
}

/// The error that ended a stream, if any.
#[derive(Clone, Default)]
pub(crate) struct Failure(Arc<OnceLock<String>>);

impl Kind {
    pub fn choose(self, name: Option<&str>) -> Result<Chosen, Error> {
        let host = host().ok_or(self.absent())?;
        let name = name.map(str::trim).filter(|name| !["", "default"].contains(name));
        let device = match name {
            None => self.default_device(&host).ok_or(self.absent())?,
            Some(name) => self.find(&host, name)?,
        };
        let preferred = self.preferred_config(&device).map_err(|error| {
            // ALSA always has a default device; without a sound card it merely fails to open.
            let exists = name.is_some() || is_held_back(&error);
            if exists { self.failed(error) } else { self.absent() }
        })?;
        let (config, format) = (preferred.config(), preferred.sample_format());
        Ok(Chosen { kind: self, device, config, format })
    }

    pub fn failed(self, cause: impl ToString) -> Error {
        Error::Device { kind: self.noun(), cause: cause.to_string() }
    }

    fn absent(self) -> Error {
        match self {
            Self::Microphone => Error::NoMicrophone,
            Self::Speaker => Error::NoSpeaker,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Microphone => "microphone",
            Self::Speaker => "speaker",
        }
    }

    fn default_device(self, host: &Host) -> Option<Device> {
        match self {
            Self::Microphone => host.default_input_device(),
            Self::Speaker => host.default_output_device(),
        }
    }

    fn devices(self, host: &Host) -> Vec<Device> {
        let devices = match self {
            Self::Microphone => host.input_devices(),
            Self::Speaker => host.output_devices(),
        };
        devices.into_iter().flatten().collect()
    }

    fn preferred_config(self, device: &Device) -> Result<cpal::SupportedStreamConfig, cpal::Error> {
        match self {
            Self::Microphone => device.default_input_config(),
            Self::Speaker => device.default_output_config(),
        }
    }

    fn works(self, device: &Device) -> bool {
        self.preferred_config(device).err().is_none_or(|error| is_held_back(&error))
    }

    /// The names of the devices that can be opened, the default first.
    fn names(self) -> Vec<String> {
        let Some(host) = host() else { return Vec::new() };
        let default = self.default_device(&host);
        let others = self.devices(&host).into_iter().filter(|one| Some(one) != default.as_ref());
        (default.clone().into_iter().chain(others))
            .filter(|device| !ALSA_PLUMBING.contains(&name_of(device).as_str()))
            .filter(|device| self.works(device))
            .map(|device| name_of(&device))
            .collect()
    }

    fn find(self, host: &Host, name: &str) -> Result<Device, Error> {
        let devices = self.devices(host);
        let part = name.to_lowercase();
        let described = |device: &&Device| {
            description_of(device).to_lowercase().contains(&part) && self.works(device)
        };
        let named = devices.iter().find(|device| name_of(device).eq_ignore_ascii_case(name));
        named.or_else(|| devices.iter().find(described)).cloned().ok_or_else(|| {
            Error::UnknownDevice { kind: self.noun(), name: name.to_owned(), known: self.names() }
        })
    }
}

impl Chosen {
    /// Starts the stream that `build` makes, with our block size if the device takes it.
    pub fn start(
        &self,
        build: impl Fn(StreamConfig) -> Result<Stream, cpal::Error>,
    ) -> Result<Stream, Error> {
        let buffer_size = BufferSize::Fixed(self.config.sample_rate / BLOCKS_PER_SECOND);
        build(StreamConfig { buffer_size, ..self.config })
            .or_else(|_| build(self.config))
            .and_then(|stream| stream.play().map(|()| stream))
            .map_err(|error| self.kind.failed(error))
    }
}

impl Failure {
    /// An error callback for a stream.
    pub fn recorder(&self) -> impl FnMut(cpal::Error) + Send + 'static {
        let failure = self.clone();
        move |error| match error.kind() {
            ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied => {
                log::debug!("sound stream carries on after: {error}");
            }
            _ => drop(failure.0.set(error.to_string())),
        }
    }

    pub fn check(&self, kind: Kind) -> Result<(), Error> {
        self.0.get().map_or(Ok(()), |cause| Err(kind.failed(cause)))
    }
}

/// Calls a function that is generic in its sample type with the type that a format names.
macro_rules! with_sample_type {
    ($format:expr, $function:ident $arguments:tt) => {
        match $format {
            cpal::SampleFormat::I8 => $function::<i8> $arguments,
            cpal::SampleFormat::U8 => $function::<u8> $arguments,
            cpal::SampleFormat::I16 => $function::<i16> $arguments,
            cpal::SampleFormat::U16 => $function::<u16> $arguments,
            cpal::SampleFormat::I24 => $function::<cpal::I24> $arguments,
            cpal::SampleFormat::U24 => $function::<cpal::U24> $arguments,
            cpal::SampleFormat::I32 => $function::<i32> $arguments,
            cpal::SampleFormat::U32 => $function::<u32> $arguments,
            cpal::SampleFormat::I64 => $function::<i64> $arguments,
            cpal::SampleFormat::U64 => $function::<u64> $arguments,
            cpal::SampleFormat::F32 => $function::<f32> $arguments,
            cpal::SampleFormat::F64 => $function::<f64> $arguments,
            _ => Err(cpal::ErrorKind::UnsupportedConfig.into()),
        }
    };
}
pub(crate) use with_sample_type;

fn is_held_back(error: &cpal::Error) -> bool {
    matches!(error.kind(), ErrorKind::DeviceBusy | ErrorKind::PermissionDenied)
}

fn name_of(device: &Device) -> String {
    device.id().map(|id| id.id().to_owned()).unwrap_or_default()
}

fn description_of(device: &Device) -> String {
    device.description().map(|about| about.name().to_owned()).unwrap_or_default()
}

/// `cpal::default_host` would panic on a broken ALSA configuration.
fn host() -> Option<Host> {
    #[cfg(target_os = "linux")]
    silence_alsa();
    cpal::available_hosts().into_iter().find_map(|id| cpal::host_from_id(id).ok())
}

/// ALSA prints several lines on standard error for each device that it cannot open.
#[cfg(target_os = "linux")]
fn silence_alsa() {
    unsafe extern "C" {
        fn snd_lib_error_set_handler(handler: extern "C" fn()) -> std::ffi::c_int;
    }
    extern "C" fn ignore() {}
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        // SAFETY: ALSA calls the handler with variadic arguments, which Rust cannot receive. On
        // Linux the caller cleans up its arguments, so a function that reads none is compatible.
        unsafe { snd_lib_error_set_handler(ignore) };
    });
}
