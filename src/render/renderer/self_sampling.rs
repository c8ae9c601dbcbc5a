//! Draws that sample an image of their own target.
//!
//! The tiles of a pass are drawn in any order, so such a draw could see other tiles before earlier draws or after later
//! ones. It therefore shares a pass only with other draws that leave the sampled image as it is.

use std::sync::Arc;

use super::Renderer;
use crate::Attachment;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum SelfSampling {
    #[default]
    No,
    /// It samples a depth buffer that it does not write.
    OfConstantImage,
    OfChangingImage,
}

impl Renderer {
    /// Makes later drawing see all the pixels of earlier drawing, in every tile. It does not wait.
    pub fn end_pass(&mut self) {
        self.submit();
        self.target = Arc::new((*self.target).clone());
    }

    /// Comes before each draw.
    #[inline]
    pub(super) fn separate_draw(&mut self) {
        let sampling = match self.self_sampling {
            Some(known) => known,
            None => *self.self_sampling.insert(self.find_self_sampling()),
        };
        self.separate(sampling);
    }

    /// Comes before anything that is recorded.
    #[inline]
    pub(super) fn separate(&mut self, next: SelfSampling) {
        let last = std::mem::replace(&mut self.last_self_sampling, next);
        if next != last || next == SelfSampling::OfChangingImage {
            self.end_pass();
        }
    }

    fn find_self_sampling(&self) -> SelfSampling {
        let is_sampled = |attachment: &Attachment| {
            let mut images = self.shading.value.textures().flat_map(|bound| bound.texture.all_images());
            images.any(|image| attachment.images().contains(image))
        };
        let output = &self.output.value;
        if self.target.colors.iter().any(|(_, color)| is_sampled(color)) {
            SelfSampling::OfChangingImage
        } else if !self.target.depth.as_ref().is_some_and(is_sampled) {
            SelfSampling::No
        } else if output.depth_write && output.depth_test.is_some() {
            SelfSampling::OfChangingImage
        } else {
            SelfSampling::OfConstantImage
        }
    }
}
