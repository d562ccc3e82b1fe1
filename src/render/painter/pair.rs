//! Newell's tests, cheapest first: may polygon P be painted before polygon Q?

use super::outline::{self, Linear, Outline, Overlap, TOUCH};
use super::polygon::{Id, Polygon, Polygons};
use super::screen::Screen;

#[derive(Clone, Copy, Debug)]
pub(super) enum Verdict {
    /// P hides nothing of Q.
    Clear,
    /// P hides part of Q, and Q none of P.
    Hides,
    /// Each hides part of the other. Their planes meet where this function is 0.
    Pierces(Linear),
    /// They are coplanar, and one has copies both before and after the other in the file.
    Interleaves,
}

/// Tests 1 to 3: whether P's extents in depth, x and y all overlap those of what is left of Q.
#[inline]
pub(super) fn extents_overlap(p: &Polygon, q: &Polygon) -> bool {
    (q.farthest_left <= p.nearest) & !p.pixels.intersection(q.pixels).is_empty()
}

/// The remaining tests, for polygons whose extents overlap.
pub(super) fn test(
    screen: &Screen,
    polygons: &Polygons,
    [p, q]: [Id; 2],
    overlap: &mut Overlap,
) -> Verdict {
    // Test 6, out of turn: for two triangles it is quick, and settles neighbours in a mesh.
    if let (Outline::Triangle(a), Outline::Triangle(b)) =
        (&polygons[p].outline, &polygons[q].outline)
        && outline::are_apart(a, b)
    {
        return Verdict::Clear;
    }
    let (p_outline, q_outline) = (polygons.outline(p), polygons.outline(q));
    let (p_face, q_face) = (polygons[p].face, polygons[q].face);
    if p_face.triangle == q_face.triangle {
        return Verdict::Clear;
    }
    // How far P's plane is in front of Q's. Within the tolerance the two are coplanar, and the
    // later in the file is behind.
    let lead = p_face.nearness - q_face.nearness;
    let slack = p_face.slack + q_face.slack;
    let tolerance = slack * f64::from(polygons[p].nearest.min(polygons[q].nearest));
    let loses_ties = p_face.triangle > polygons.last_copy(q);
    let surely_behind = if loses_ties { 0.0 } else { -tolerance };

    // Test 4: P is wholly behind Q's plane. Test 5: Q is wholly in front of P's.
    let is_behind_at = |&corner| lead.at(corner) <= surely_behind;
    if p_outline.iter().all(is_behind_at) || q_outline.iter().all(is_behind_at) {
        return Verdict::Clear;
    }

    // Test 6: their outlines do not overlap, or only between the samples.
    if outline::separator(p_outline, q_outline).is_some() {
        return Verdict::Clear;
    }
    let shared = overlap.of(p_outline, q_outline);
    if !screen.has_sample_in(shared) {
        return Verdict::Clear;
    }

    // Newell would now try Q before P, and split if that failed too. Comparing the depths just
    // where the outlines overlap settles both ways at once, and splits only what truly pierces.
    let [least, greatest] = lead.range(shared);
    let [_, nearness] = q_face.nearness.range(shared);
    let tolerance = slack * nearness + TOUCH * lead.slope.length();
    match (greatest > tolerance, least < -tolerance) {
        (true, true) => Verdict::Pierces(lead),
        (true, false) => Verdict::Hides,
        (false, false) if polygons.last_copy(p) < q_face.triangle => Verdict::Hides,
        (false, false) if !loses_ties => Verdict::Interleaves,
        (false, _) => Verdict::Clear,
    }
}
