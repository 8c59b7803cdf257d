//! Colours by name, and in the forms that lights take.

/// Each name's hue and saturation. Of two that are equally near a colour, the first names it.
#[rustfmt::skip]
const NAMED: &[(&str, f64, f64)] = &[
    ("white", 0.0, 0.0), ("red", 0.0, 1.0), ("orange", 30.0, 1.0), ("yellow", 60.0, 1.0),
    ("green", 120.0, 1.0), ("cyan", 180.0, 1.0), ("blue", 240.0, 1.0), ("purple", 280.0, 1.0),
    ("magenta", 300.0, 1.0), ("pink", 330.0, 0.55), ("amber", 42.0, 1.0), ("gold", 50.0, 1.0),
    ("lime", 90.0, 1.0), ("mint", 150.0, 0.5), ("turquoise", 172.0, 0.7), ("teal", 168.0, 1.0),
    ("sky blue", 200.0, 0.6), ("indigo", 260.0, 1.0), ("violet", 275.0, 0.7),
    ("lavender", 265.0, 0.35), ("hot pink", 330.0, 0.9), ("crimson", 348.0, 0.95),
    ("coral", 16.0, 0.7), ("peach", 28.0, 0.45), ("brown", 25.0, 0.85), ("aqua", 180.0, 1.0),
    ("navy", 240.0, 1.0), ("fuchsia", 300.0, 1.0), ("scarlet", 5.0, 1.0),
];

/// A colour apart from its brightness.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tint {
    /// From 0 to 360 degrees.
    pub hue: f64,
    /// From 0, which is white, to 1.
    pub saturation: f64,
}

impl Tint {
    /// A colour's English name, alone or after a shade: `teal`, `pale green`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        if let Some(&(_, hue, saturation)) = NAMED.iter().find(|(known, ..)| *known == name) {
            return Some(Self { hue, saturation });
        }
        let (shade, base) = name.rsplit_once(' ')?;
        let tint = Self::named(base)?;
        let saturation = match shade {
            "pale" | "light" | "pastel" | "soft" | "baby" | "sky" => tint.saturation * 0.5,
            "dark" | "deep" | "hot" | "bright" => tint.saturation.sqrt(),
            _ => tint.saturation,
        };
        Some(Self { saturation, ..tint })
    }

    /// The nearest name.
    pub fn name(self) -> &'static str {
        let distance = |&(_, hue, saturation): &(&str, f64, f64)| {
            let turn = ((self.hue - hue + 180.0).rem_euclid(360.0) - 180.0) / 60.0;
            (turn * saturation.min(self.saturation).sqrt()).hypot(self.saturation - saturation)
        };
        let nearest = NAMED.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        nearest.map_or("white", |(name, ..)| name)
    }

    /// sRGB, at full brightness.
    pub fn rgb(self) -> [u8; 3] {
        self.channels().map(|channel| (channel * 255.0).round() as u8)
    }

    pub fn from_rgb(rgb: [u8; 3]) -> Self {
        Self::from_channels(rgb.map(f64::from))
    }

    /// The CIE 1931 chromaticity.
    pub fn xy(self) -> (f64, f64) {
        let linear = |c: f64| if c > 0.04045 { ((c + 0.055) / 1.055).powf(2.4) } else { c / 12.92 };
        let [r, g, b] = self.channels().map(linear);
        let x = 0.4124 * r + 0.3576 * g + 0.1805 * b;
        let y = 0.2126 * r + 0.7152 * g + 0.0722 * b;
        let z = 0.0193 * r + 0.1192 * g + 0.9505 * b;
        (x / (x + y + z), y / (x + y + z))
    }

    pub fn from_xy(x: f64, y: f64) -> Self {
        let z = 1.0 - x - y;
        let linear = [
            3.2406 * x - 1.5372 * y - 0.4986 * z,
            -0.9689 * x + 1.8758 * y + 0.0415 * z,
            0.0557 * x - 0.2040 * y + 1.0570 * z,
        ];
        let most = linear.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let encode =
            |c: f64| if c > 0.0031308 { 1.055 * c.powf(1.0 / 2.4) - 0.055 } else { c * 12.92 };
        Self::from_channels(linear.map(|channel| encode(channel.max(0.0) / most)))
    }

    fn channels(self) -> [f64; 3] {
        [5.0, 3.0, 1.0].map(|offset| {
            let sector = (offset + self.hue / 60.0).rem_euclid(6.0);
            1.0 - self.saturation * sector.min(4.0 - sector).clamp(0.0, 1.0)
        })
    }

    fn from_channels([r, g, b]: [f64; 3]) -> Self {
        let most = r.max(g).max(b);
        let spread = most - r.min(g).min(b);
        let sector = match most {
            _ if spread <= 0.0 => return Self { hue: 0.0, saturation: 0.0 },
            _ if most == r => (g - b) / spread,
            _ if most == g => (b - r) / spread + 2.0,
            _ => (r - g) / spread + 4.0,
        };
        Self { hue: (sector * 60.0).rem_euclid(360.0), saturation: spread / most }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_keeps_its_name_through_every_form() {
        for &(name, hue, saturation) in NAMED {
            let tint = Tint { hue, saturation };
            let (x, y) = tint.xy();
            assert_eq!(Tint::named(tint.name()), Some(tint), "{name}");
            assert_eq!(Tint::from_rgb(tint.rgb()).name(), tint.name());
            assert_eq!(Tint::from_xy(x, y).name(), tint.name());
        }
    }

    #[test]
    fn shades_and_primaries() {
        let rgb = |name| Tint::named(name).map(Tint::rgb);
        assert_eq!(rgb("Blue"), Some([0, 0, 255]));
        assert_eq!(rgb("pale red"), Some([255, 128, 128]));
        assert_eq!(rgb("black"), None);
        let (x, y) = Tint { hue: 0.0, saturation: 1.0 }.xy();
        assert!((x - 0.64).abs() < 0.001 && (y - 0.33).abs() < 0.001);
    }
}
