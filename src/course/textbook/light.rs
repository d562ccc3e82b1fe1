//! The illumination model, in one colour channel, and the two ways to shade between vertices.

use super::point::direction;
use super::scalar::{max, power, whole};
use super::{Point3, Scalar, Source, Trace, Untraced, note, step, table};
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;

named_enum! {
    /// Which cosine makes the highlight.
    pub enum Highlight as "highlight" {
        /// R·V: between the mirrored light and the eye.
        Phong = "phong",
        /// N·H: between the normal and the direction half way from the light to the eye.
        Blinn = "blinn",
    }
}

/// A surface's coefficients and what lights it: I = ka·Ia + Σ f·Il·(kd·N·L + ks·cosⁿ).
///
/// Make one with [`new`](Self::new), then set the fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lighting<T = f64> {
    /// Where the surface is seen from.
    pub eye: Source<T>,
    /// Each light, with its intensity Il.
    pub lights: Vec<(Source<T>, T)>,
    /// The ambient intensity Ia.
    pub ambient: T,
    /// The share of the ambient light that is reflected.
    pub ka: T,
    /// The share of a light that is scattered.
    pub kd: T,
    /// The share of a light that is in the highlight.
    pub ks: T,
    /// The exponent n: the larger, the smaller the highlight.
    pub shininess: T,
    /// Which cosine is raised to that power.
    pub highlight: Highlight,
    /// A light at a distance d is dimmed by f = 1/(a₀ + a₁d + a₂d²); one infinitely far is not.
    pub attenuation: [T; 3],
}

/// The light that leaves a point, not clamped.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Terms<T = f64> {
    /// From the surroundings.
    pub ambient: T,
    /// Scattered, from all lights.
    pub diffuse: T,
    /// In the highlights of all lights.
    pub specular: T,
}

impl<T: Scalar> Terms<T> {
    /// The sum.
    pub fn total(&self) -> T {
        self.ambient + self.diffuse + self.specular
    }
}

/// A point of a scan line, shaded both ways.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shaded<T = f64> {
    /// Where it is.
    pub point: Point3<T>,
    /// The intensity that is interpolated between the vertices.
    pub gouraud: T,
    /// The intensity for the normal that is interpolated between the vertices.
    pub phong: T,
}

impl<T: Scalar> Lighting<T> {
    /// A white, matt surface in the dark: kd is 1, n is 1, and nothing is attenuated.
    pub fn new(eye: Source<T>) -> Self {
        Self {
            eye,
            lights: Vec::new(),
            ambient: T::ZERO,
            ka: T::ZERO,
            kd: T::ONE,
            ks: T::ZERO,
            shininess: T::ONE,
            highlight: Highlight::Phong,
            attenuation: [T::ONE, T::ZERO, T::ZERO],
        }
    }

    /// The terms at a point. Fails if a coefficient is negative, the normal is zero, or the eye or
    /// a light is at the point.
    pub fn at(
        &self,
        point: Point3<T>,
        normal: Point3<T>,
        trace: &mut impl Trace,
    ) -> Result<Terms<T>> {
        self.check()?;
        let n = direction(normal, "the normal")?;
        let v = direction(
            self.eye.seen_from(point),
            "the vector from the point to the eye",
        )?;
        let mut terms = Terms {
            ambient: self.ka * self.ambient,
            diffuse: T::ZERO,
            specular: T::ZERO,
        };
        table!(trace, "The surface");
        report(trace, "N", "unit(normal)", n);
        report(trace, "V", "unit(to the eye)", v);
        report(trace, "ambient", "ka·Ia", terms.ambient);

        for (number, &(light, intensity)) in (1..).zip(&self.lights) {
            table!(trace, "Light {number}");
            let l = direction(
                light.seen_from(point),
                "the vector from the point to a light",
            )?;
            report(trace, "L", "unit(to the light)", l);
            report(trace, "N·L", "", n.dot(l));
            if n.dot(l) <= T::ZERO {
                note!(trace, "It does not reach this side of the surface");
                continue;
            }
            let cosine = self.highlight_cosine(n, l, v, trace);
            let arriving = intensity * self.dimming(light, point, trace);
            let diffuse = arriving * self.kd * n.dot(l);
            let specular = arriving * self.ks * power(max(cosine, T::ZERO), self.shininess);
            report(trace, "diffuse", "f·Il·kd·(N·L)", diffuse);
            report(trace, "specular", "f·Il·ks·max(cos, 0)^n", specular);
            terms.diffuse = terms.diffuse + diffuse;
            terms.specular = terms.specular + specular;
        }
        Ok(terms)
    }

    fn highlight_cosine(
        &self,
        n: Point3<T>,
        l: Point3<T>,
        v: Point3<T>,
        trace: &mut impl Trace,
    ) -> T {
        match self.highlight {
            Highlight::Phong => {
                let r = n * (T::from(2) * n.dot(l)) - l;
                report(trace, "R", "2(N·L)N - L", r);
                report(trace, "cos", "R·V", r.dot(v));
                r.dot(v)
            }
            Highlight::Blinn => {
                let h = (l + v).unit().unwrap_or(Point3::ZERO);
                report(trace, "H", "unit(L + V)", h);
                report(trace, "cos", "N·H", n.dot(h));
                n.dot(h)
            }
        }
    }

    fn dimming(&self, light: Source<T>, point: Point3<T>, trace: &mut impl Trace) -> T {
        let Source::At(position) = light else {
            report(trace, "f", "1 for a distant light", T::ONE);
            return T::ONE;
        };
        let ([a0, a1, a2], d) = (self.attenuation, (position - point).length());
        let factor = T::ONE / (a0 + a1 * d + a2 * d * d);
        report(trace, "d", "distance to the light", d);
        report(trace, "f", "1/(a0 + a1·d + a2·d²)", factor);
        factor
    }

    fn check(&self) -> Result<()> {
        let own = [
            ("the ambient intensity", self.ambient),
            ("ka", self.ka),
            ("kd", self.kd),
            ("ks", self.ks),
            ("the shininess", self.shininess),
        ];
        let lights = self
            .lights
            .iter()
            .map(|&(_, intensity)| ("a light's intensity", intensity));
        let attenuation = self
            .attenuation
            .map(|term| ("a term of the attenuation", term));
        for (name, value) in own.into_iter().chain(lights).chain(attenuation) {
            require!(
                value >= T::ZERO,
                "{name} cannot be negative, but it is {value}"
            );
        }
        require!(
            self.attenuation != [T::ZERO; 3],
            "an attenuation of 0,0,0 divides by zero"
        );
        Ok(())
    }

    /// Gouraud beside Phong, along a scan line that crosses edges at these points with these
    /// normals. Each span between two is cut into `pixels` steps.
    ///
    /// Fails as [`at`](Self::at) does, or without two vertices and a pixel.
    pub fn scan_line(
        &self,
        vertices: &[(Point3<T>, Point3<T>)],
        pixels: usize,
        trace: &mut impl Trace,
    ) -> Result<Vec<Shaded<T>>> {
        require!(
            vertices.len() >= 2,
            "a scan line needs at least 2 vertices, but this has {}",
            vertices.len()
        );
        require!(pixels > 0, "a span needs at least 1 pixel");
        table!(trace, "Vertices");
        let mut lit = Vec::new();
        for &(point, normal) in vertices {
            let intensity = self.at(point, normal, &mut Untraced)?.total();
            let normal = direction(normal, "the normal")?;
            step!(trace, "point" => point, "normal" => normal, "intensity" => intensity);
            lit.push((point, normal, intensity));
        }

        table!(trace, "Pixels");
        note!(
            trace,
            "Gouraud interpolates the intensity; Phong interpolates the normal, and lights each pixel"
        );
        let mut line = Vec::new();
        for (span, ends) in lit.windows(2).enumerate() {
            let ((from, from_normal, from_intensity), (to, to_normal, to_intensity)) =
                (ends[0], ends[1]);
            let increment = (to_intensity - from_intensity) / whole(pixels);
            let mut gouraud = from_intensity;
            // A vertex between two spans belongs to the later one.
            for pixel in 0..pixels + usize::from(span + 2 == lit.len()) {
                let t = whole::<T>(pixel) / whole(pixels);
                let point = from.lerp(to, t);
                let normal = direction(
                    from_normal.lerp(to_normal, t),
                    "the mean of two opposite normals",
                )?;
                let phong = self.at(point, normal, &mut Untraced)?.total();
                // Exact forms of these would be long, and would not line up for comparison.
                step!(trace,
                    "pixel" => line.len(), "t" => t, "normal" => normal.map(T::to_f64),
                    "gouraud" => gouraud.to_f64(), "phong" => phong.to_f64(),
                    "difference" => (phong - gouraud).to_f64(),
                );
                line.push(Shaded {
                    point,
                    gouraud,
                    phong,
                });
                gouraud = gouraud + increment;
            }
        }
        Ok(line)
    }
}

fn report(trace: &mut impl Trace, quantity: &str, formula: &str, value: impl super::Cell) {
    step!(trace, "quantity" => quantity, "formula" => formula, "value" => value);
}
