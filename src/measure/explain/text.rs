//! A pixel's history as text.

use std::fmt::{Display, Formatter, Result};

use super::{Fragment, History};

impl Display for History {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let ([x, y], [r, g, b, a]) = (self.pixel, self.colour);
        write!(f, "pixel {x},{y} is #{r:02x}{g:02x}{b:02x} ")?;
        writeln!(f, "({r}, {g}, {b}, alpha {a}) by {}", self.visibility)?;
        for fragment in &self.fragments {
            writeln!(f)?;
            write_fragment(f, fragment, self.samples)?;
        }
        if self.background_share > 0.0 {
            let percent = 100.0 * self.background_share;
            writeln!(f, "\nthe background is {percent:.1}% of the pixel")?;
            if let Some(loss) = self.floor_shadow {
                writeln!(f, "shadows take {:.1}% of the floor's light", 100.0 * loss)?;
            }
        }
        Ok(())
    }
}

fn write_fragment(f: &mut Formatter<'_>, fragment: &Fragment, samples: u32) -> Result {
    let outcome: &str = fragment.outcome.into();
    writeln!(f, "{}: {outcome} ({})", fragment.name(), fragment.reason)?;
    let mut row = |label: &str, value: &dyn Display| writeln!(f, "  {label:<13} {value}");
    let three = |[a, b, c]: [f32; 3]| format!("{a:.4}  {b:.4}  {c:.4}");
    row("object", &fragment.object)?;
    row("depth", &fragment.depth)?;
    row("barycentrics", &three(fragment.barycentrics))?;
    if samples > 1 {
        row("samples", &format!("{} of {samples}", fragment.samples))?;
    }
    if fragment.shows() {
        let Fragment { material, .. } = fragment;
        row("material", &material.escape_debug())?;
        if let Some(lighting) = fragment.lighting {
            row("normal", &three(lighting.normal))?;
            let numbers = [
                ("metallic", lighting.metallic),
                ("roughness", lighting.roughness),
                ("occlusion", lighting.occlusion),
            ];
            for (label, number) in numbers {
                number.map_or(Ok(()), |number| row(label, &format!("{number:.4}")))?;
            }
        }
        if let Some(reached) = &fragment.reached_by {
            let mut parts = format!("{:.1}% of ambient light", 100.0 * reached.ambient);
            for (number, factor) in (1..).zip(&reached.lights) {
                parts += &format!(", {:.1}% of light {number}", 100.0 * factor);
            }
            row("reached by", &parts)?;
        }
        for (label, light) in fragment.light_rows() {
            row(label, &three(light))?;
        }
        if fragment.opacity < 1.0 {
            row("opacity", &format!("{:.4}", fragment.opacity))?;
        }
        let percent = 100.0 * fragment.share;
        row("share", &format!("{percent:.1}% of the pixel"))?;
    }
    Ok(())
}
