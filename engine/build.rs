//! Names the conditions that many `cfg` attributes share.

use std::env::var;

fn main() {
    let has = |key: &str, wanted: &str| var(key).is_ok_and(|list| list.split(',').any(|item| item == wanted));
    let has_feature =
        |arch, feature| has("CARGO_CFG_TARGET_ARCH", arch) && has("CARGO_CFG_TARGET_FEATURE", feature);
    // The kernels take more stack than a 16-bit address space can spare.
    let kernels = var("CARGO_FEATURE_SIMD").is_ok() && !has("CARGO_CFG_TARGET_POINTER_WIDTH", "16");
    // A target for kernels of operating systems may forbid the vector registers that its processor has.
    let x86_vectors = has_feature("x86_64", "sse2");
    let neon = has_feature("aarch64", "neon") && has("CARGO_CFG_TARGET_ENDIAN", "little");
    let vectors = x86_vectors || neon || has_feature("wasm32", "simd128");

    println!("cargo::rerun-if-changed=build.rs");
    for (name, holds) in [("kernels", kernels), ("x86_vectors", x86_vectors), ("vectors", vectors)] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
