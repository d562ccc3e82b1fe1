//! The shaders must suit the APIs that the tests' adapters do not use.

use naga::{Expression, Handle, Statement};

use crate::render::compute::ComputeStages;
use crate::render::gpu::Tuning;
use crate::render::gpu::backend::Stages;
use crate::render::gpu::material::Slots;
use crate::render::gpu::programs::parse;
use crate::render::gpu::shadows;
use crate::render::gpu::variant::{Pass, ShadingOptions, Variant};
use crate::render::hardware::HardwareStages;
use crate::{Shading, ToneMap};

/// Each pass under each combination of what shapes the samples. The shadings take turns, with
/// their options all off or all on.
fn variants() -> impl Iterator<Item = Variant> {
    let passes = [
        Pass::Solid,
        Pass::Cutout,
        Pass::Blended,
        Pass::Lines,
        Pass::Edges,
    ];
    (0..16 * passes.len()).map(move |k| {
        let [is_instanced, is_msaa, paints, has_abuffer] = [1, 2, 4, 8].map(|bit| k & bit != 0);
        let on = k % 3 != 0;
        let options = ShadingOptions {
            is_direct: !is_msaa && !has_abuffer,
            shading: Shading::ALL[k % Shading::ALL.len()],
            lights: k % 3,
            has_point_lights: on,
            is_blinn: on,
            uses_ka: on,
            has_vertex_colours: on,
            maps: Slots::such_that(|_| on),
            texture_filter: None,
            has_metallic_roughness: on,
            has_environment: on,
            tone_map: ToneMap::ALL[usize::from(on)],
            has_nearest_filter: on,
        };
        Variant {
            pass: passes[k / 16],
            is_instanced,
            is_msaa,
            paints,
            has_abuffer,
            has_mask: on,
            counts_work: k % 5 == 0,
            options,
        }
    })
}

/// Each variant of each back end's shaders, with its name. `compute` has every tuning by turns, but
/// always a portable one for a card.
pub(super) fn shaders() -> impl Iterator<Item = (Tuning, String, String)> {
    let [portable, software, portable_card, card] = Tuning::ALL;
    let others = [portable, software, card].into_iter().cycle();
    let back_ends = variants().zip(others).flat_map(move |(variant, other)| {
        [
            (ComputeStages::LIBRARY, portable_card),
            (ComputeStages::LIBRARY, other),
            (HardwareStages::LIBRARY, portable_card),
        ]
        .map(|(library, tuning)| {
            let name = format!("{}, {tuning:?}, {variant:?}", library.name);
            (tuning, name, library.text(variant, tuning))
        })
    });
    let shadows = shadows::LIBRARY.text(Variant::default(), portable_card);
    back_ends.chain([(portable_card, "shadows".into(), shadows)])
}

/// To Metal's language and to HLSL.
fn translate(module: &naga::Module, info: &naga::valid::ModuleInfo) {
    let options = naga::back::msl::Options {
        // The first with 64-bit atomics.
        lang_version: (2, 4),
        ..Default::default()
    };
    let (_, written) =
        naga::back::msl::write_string(module, info, &options, &Default::default()).unwrap();
    assert!(written.entry_point_names.iter().all(Result::is_ok));

    let (options, pipeline) = Default::default();
    let mut writer = naga::back::hlsl::Writer::new(String::new(), &options, &pipeline);
    let written = writer.write(module, info, None).unwrap();
    assert!(written.entry_point_names.iter().all(Result::is_ok));
}

/// The pointers that a block stores through.
fn stores(block: &naga::Block) -> Vec<Handle<Expression>> {
    let of_statement = |statement: &Statement| match statement {
        Statement::Store { pointer, .. } => vec![*pointer],
        Statement::Block(inner) => stores(inner),
        Statement::If { accept, reject, .. } => [stores(accept), stores(reject)].concat(),
        Statement::Loop {
            body, continuing, ..
        } => [stores(body), stores(continuing)].concat(),
        Statement::Switch { cases, .. } => {
            cases.iter().flat_map(|case| stores(&case.body)).collect()
        }
        _ => Vec::new(),
    };
    block.iter().flat_map(of_statement).collect()
}

/// FXC, DirectX's older compiler, can store at a run-time index only to a buffer, or to a variable
/// that is itself an array: not to a struct's array, nor to a vector.
fn troubles_fxc(
    module: &naga::Module,
    function: &naga::Function,
    mut pointer: Handle<Expression>,
) -> bool {
    // From the innermost: whether each step of the path has a run-time index.
    let mut steps = Vec::new();
    let ty = loop {
        match function.expressions[pointer] {
            ref step @ (Expression::Access { base, .. } | Expression::AccessIndex { base, .. }) => {
                steps.push(matches!(step, Expression::Access { .. }));
                pointer = base;
            }
            Expression::LocalVariable(local) => break function.local_variables[local].ty,
            Expression::GlobalVariable(global) => match module.global_variables[global] {
                naga::GlobalVariable {
                    space: naga::AddressSpace::Storage { .. },
                    ..
                } => return false,
                naga::GlobalVariable { ty, .. } => break ty,
            },
            _ => return steps.contains(&true),
        }
    };
    if matches!(module.types[ty].inner, naga::TypeInner::Array { .. }) {
        steps.pop();
    }
    steps.contains(&true)
}

/// Their names.
fn functions_that_trouble_fxc(module: &naga::Module) -> Vec<&str> {
    let functions = module.functions.iter().map(|(_, function)| function);
    (functions.chain(module.entry_points.iter().map(|entry| &entry.function)))
        .filter(|function| {
            (stores(&function.body).into_iter()).any(|to| troubles_fxc(module, function, to))
        })
        .filter_map(|function| function.name.as_deref())
        .collect()
}

#[test]
fn the_shaders_translate_and_avoid_what_fxc_cannot_compile() {
    for (_, name, text) in shaders() {
        let (module, info) = parse(&text).unwrap();
        translate(&module, &info);
        assert_eq!(functions_that_trouble_fxc(&module), [""; 0], "{name}");
    }
}

#[test]
fn stores_that_fxc_cannot_compile_are_found() {
    let text = "struct List { items: array<u32, 4> }
        fn member(k: u32) { var list: List; loop { list.items[k] = 1u; break; } }
        fn through(list: ptr<function, List>, k: u32) { (*list).items[k] = 1u; }
        fn lane(k: u32) { var lanes: vec4u; if k < 4u { lanes[k] = 1u; } }
        fn fine(k: u32) { var list: List; list.items[2] = k; var all: array<u32, 4>; all[k] = 1u; }";
    let (module, _) = parse(text).unwrap();
    assert_eq!(
        functions_that_trouble_fxc(&module),
        ["member", "through", "lane"]
    );
}
