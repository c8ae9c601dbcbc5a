//! How early the depth and stencil tests can run without changing the result.
//!
//! There are three places: in the scan, on the queue of blocks, and after shading. A test that writes may run before
//! shading only if nothing later can drop the fragment.

use patina_image::Layout;
use patina_shader::Port;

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

/// What is tested of queued blocks before they make batches. Those with no fragment left are dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EarlyTest {
    None,
    /// It writes nothing, and only drops what is sure to fail later.
    DepthOnly,
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Tests {
    pub scan: ScanTest,
    pub early: EarlyTest,
    /// Whether all tests run after shading.
    pub is_late: bool,
}

impl Tests {
    const NONE: Tests = Tests { scan: ScanTest::None, early: EarlyTest::None, is_late: false };
    pub const LATE: Tests = Tests { is_late: true, ..Tests::NONE };
}

pub struct Order {
    pub depth: Option<Compare>,
    pub writes_depth: bool,
    /// Whether shading can drop a fragment or change its depth.
    pub shading_decides: bool,
    /// Whether shading needs all the samples that a primitive covers, or gives the depth to test.
    must_shade_first: bool,
    /// Whether there is a test that a scan cannot make: of stencil, or of depth bounds.
    has_other_test: bool,
    writes_stencil: bool,
    /// Whether the depth buffer has the one layout that a scan can test, and one sample.
    suits_scan: bool,
}

impl Order {
    pub fn new(States { target, raster, shading, output, .. }: States, writes_stencil: bool) -> Order {
        let depth = output.depth_test.filter(|_| target.depth.is_some());
        let writes_depth = output.depth_write && depth.is_some_and(|test| test != Compare::Equal);
        let stage = shading.shader.as_ref().map(|shader| &shader.stage);
        let shader_sets_depth = stage.is_some_and(|stage| stage.outputs().iter().any(|s| s.port == Port::FragDepth));
        let needs_centroids = target.multisampled && stage.is_some_and(|stage| !stage.centroids().is_empty());
        let has_usual_depth = target.depth.as_ref().is_some_and(|depth| depth.format.layout == Layout::DEPTH_STENCIL);
        Order {
            depth: depth.filter(|&test| writes_depth || test != Compare::Always),
            writes_depth,
            shading_decides: shader_sets_depth
                || stage.is_some_and(|stage| stage.discards())
                || output.alpha_test.is_some_and(|(test, _)| test != Compare::Always)
                || (output.alpha_to_coverage && target.multisampled && raster.multisample),
            must_shade_first: shader_sets_depth || needs_centroids,
            has_other_test: (output.stencil.is_some() && target.stencil.is_some())
                || (output.depth_bounds.is_some() && target.depth.is_some()),
            writes_stencil,
            suits_scan: has_usual_depth && !target.multisampled,
        }
    }

    pub fn tests(&self, is_stippled: bool, style: Style) -> Tests {
        if self.depth.is_none() && !self.has_other_test {
            return Tests::NONE;
        }
        if self.must_shade_first {
            return Tests::LATE;
        }
        let may_scan = self.suits_scan && !self.has_other_test;
        // A fragment that is dropped after the tests must have left no trace.
        let may_drop_later = self.shading_decides || is_stippled || style == Style::Smooth;
        let may_all_run_first = !may_drop_later || !(self.writes_depth || self.writes_stencil);
        // Writes only ever make these tests harder to pass, so what fails now would fail later too.
        let failure_is_final = !self.writes_stencil
            && matches!(
                self.depth,
                Some(Compare::Less | Compare::LessOrEqual | Compare::Greater | Compare::GreaterOrEqual)
            );
        match style {
            Style::Aliased if may_scan && may_all_run_first => {
                Tests { scan: if self.writes_depth { ScanTest::TestAndWrite } else { ScanTest::Test }, ..Tests::NONE }
            }
            _ if may_scan && failure_is_final => Tests { scan: ScanTest::Test, ..Tests::LATE },
            // The queue's shares of coverage would not move with their blocks.
            Style::Smooth => Tests::LATE,
            _ if may_all_run_first => Tests { early: EarlyTest::All, ..Tests::NONE },
            _ if failure_is_final => Tests { early: EarlyTest::DepthOnly, ..Tests::LATE },
            _ => Tests::LATE,
        }
    }
}
