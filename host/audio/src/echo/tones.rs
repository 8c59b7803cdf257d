//! Filters out a sound that is made of a few pure tones, such as an alarm. A canceller can learn
//! nothing of a room from those, and speech loses little with them.

use std::f32::consts::{PI, TAU};

use realfft::RealFftPlanner;

use crate::SPEECH_RATE;

const RATE: f32 = SPEECH_RATE as f32;
const MOST_TONES: usize = 8;
/// A briefer sound is over before a filter would help.
const SHORTEST: usize = SPEECH_RATE as usize / 2;
const WIDTH_HZ: f32 = 100.0;
/// The share of a tonal sound's energy that may lie outside its tones.
const IMPURITY: f32 = 0.01;

/// A notch for each tone.
#[derive(Default)]
pub struct ToneFilter(Vec<Notch>);

struct Notch {
    hertz: f32,
    state: [f32; 2],
}

impl ToneFilter {
    /// `None` if the sound is more than a few tones.
    pub fn against(sound: &[f32]) -> Option<Self> {
        let mut padded = (sound.len() >= SHORTEST).then(|| sound.to_vec())?;
        padded.resize(sound.len().next_power_of_two(), 0.0);
        let transform = RealFftPlanner::new().plan_fft_forward(padded.len());
        let mut spectrum = transform.make_output_vec();
        transform.process(&mut padded, &mut spectrum).ok()?;
        let mut energies: Vec<f32> = spectrum.iter().map(|bin| bin.norm_sqr()).collect();
        let (total, bin_hertz) = (energies.iter().sum::<f32>(), RATE / padded.len() as f32);
        let reach = (0.6 * WIDTH_HZ / bin_hertz) as usize;
        let mut notches = Vec::new();
        while energies.iter().sum::<f32>() > IMPURITY * total {
            let peak = (0..energies.len()).max_by(|a, b| energies[*a].total_cmp(&energies[*b]));
            let peak = peak.filter(|_| notches.len() < MOST_TONES)?;
            energies
                .iter_mut()
                .take(peak + reach)
                .skip(peak.saturating_sub(reach))
                .for_each(|it| *it = 0.0);
            notches.push(Notch { hertz: peak as f32 * bin_hertz, state: [0.0; 2] });
        }
        Some(Self(notches))
    }

    pub fn apply(&mut self, samples: &mut [f32]) {
        let gain = 1.0 / (1.0 + (PI * WIDTH_HZ / RATE).tan());
        for Notch { hertz, state } in &mut self.0 {
            let pitch = -2.0 * gain * (TAU * *hertz / RATE).cos();
            for sample in &mut *samples {
                let out = gain * *sample + state[0];
                *state =
                    [pitch * (*sample - out) + state[1], gain * *sample - (2.0 * gain - 1.0) * out];
                *sample = out;
            }
        }
    }
}
