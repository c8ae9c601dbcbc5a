//! How early the depth and stencil tests can run without changing the result.

use patina_image::Layout;
use patina_shader::Port;
use patina_simd::{I32x8, Isa};

use super::Style;
use crate::Compare;
use crate::record::States;

/// What the scan of a primitive does with the depth buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScanTest {
    None,
    Test,
    TestAndWrite,
}

/// When the full depth and stencil stage runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestsAt {
    Never,
    BeforeShading,
    AfterShading,
}

#[derive(Clone, Copy, Debug)]
pub struct Tests {
    pub scan: ScanTest,
    pub stage: TestsAt,
}

impl Tests {
    pub const FOR_PIXELS: Tests = Tests { scan: ScanTest::None, stage: TestsAt::AfterShading };
}

pub struct Order {
    pub depth: Option<Compare>,
    pub writes_depth: bool,
    /// Whether shading can drop a fragment or change its depth.
    pub shading_decides: bool,
    shader_sets_depth: bool,
    /// Whether there is a test that a scan cannot make: of stencil, or of depth bounds.
    has_other_test: bool,
    has_samples: bool,
    /// Whether the depth buffer has the one layout that a scan can test.
    suits_scan: bool,
}

impl Order {
    pub fn new(States { target, raster, shading, output, .. }: States) -> Order {
        let depth = output.depth_test.filter(|_| target.depth.is_some());
        let writes_depth = output.depth_write && depth.is_some_and(|test| test != Compare::Equal);
        let stage = shading.shader.as_ref().map(|shader| &shader.stage);
        let shader_sets_depth = stage.is_some_and(|stage| stage.outputs().iter().any(|s| s.port == Port::FragDepth));
        Order {
            depth: depth.filter(|&test| writes_depth || test != Compare::Always),
            writes_depth,
            shading_decides: shader_sets_depth
                || stage.is_some_and(|stage| stage.discards())
                || output.alpha_test.is_some_and(|(test, _)| test != Compare::Always)
                || (output.alpha_to_coverage && target.multisampled && raster.multisample),
            shader_sets_depth,
            has_other_test: (output.stencil.is_some() && target.stencil.is_some())
                || (output.depth_bounds.is_some() && target.depth.is_some()),
            has_samples: target.multisampled,
            suits_scan: target.depth.as_ref().is_some_and(|depth| depth.format.layout == Layout::DEPTH_STENCIL),
        }
    }

    pub fn tests(&self, is_stippled: bool, style: Style) -> Tests {
        let stage =
            if self.shading_decides || self.has_samples { TestsAt::AfterShading } else { TestsAt::BeforeShading };
        let (scan, stage) = match self.depth {
            None if !self.has_other_test => (ScanTest::None, TestsAt::Never),
            _ if self.has_other_test || self.has_samples || self.shader_sets_depth || !self.suits_scan => {
                (ScanTest::None, stage)
            }
            _ if !self.writes_depth && style == Style::Aliased => (ScanTest::Test, TestsAt::Never),
            _ if !self.shading_decides && !is_stippled && style == Style::Aliased => {
                (ScanTest::TestAndWrite, TestsAt::Never)
            }
            // Writes only ever make these tests harder to pass, so what fails now would fail later too.
            Some(Compare::Less | Compare::LessOrEqual | Compare::Greater | Compare::GreaterOrEqual) => {
                (ScanTest::Test, stage)
            }
            _ => (ScanTest::None, stage),
        };
        Tests { scan, stage }
    }
}

/// Any comparison of values less than 2^30 apart as one addition and one comparison: it fails for a cyclic range of differences.
#[derive(Clone, Copy, Debug)]
pub struct RangeTest {
    bias: i32,
    limit: i32,
}

impl RangeTest {
    #[inline(always)]
    pub fn new(compare: Compare) -> RangeTest {
        const FAR: i32 = 1 << 30;
        let (first, count) = match compare {
            Compare::Never => (-FAR, FAR.wrapping_mul(2)),
            Compare::Less => (0, FAR),
            Compare::Equal => (1, -1),
            Compare::LessOrEqual => (1, FAR),
            Compare::Greater => (-FAR, FAR + 1),
            Compare::NotEqual => (0, 1),
            Compare::GreaterOrEqual => (-FAR, FAR),
            Compare::Always => (0, 0),
        };
        RangeTest { bias: i32::MIN.wrapping_sub(first), limit: i32::MIN.wrapping_add(count) }
    }

    #[inline(always)]
    pub fn fails<S: Isa>(self, incoming: I32x8<S>, stored: I32x8<S>) -> I32x8<S> {
        I32x8::splat(self.limit).greater(incoming - stored + self.bias)
    }
}
