//! A stretch of drawing on one target, with everything that it needs.
//!
//! It owns or shares all that it refers to, so the program may change or delete anything meanwhile. While it is open or
//! queued, its reads and writes are counted on the images and stores, which is how anyone knows to wait for it.

use std::sync::Arc;

use patina_image::{Image, Owner};

use super::{Mesh, Piece, Pieces};
use crate::{
    Attachment, Bits, BoundTexture, Clear, CurrentValues, DataStore, Fallible, Grow, OutputState, PixelRectangle,
    RasterState, RenderTarget, Shader, ShadingState, Texture, Transform, VertexState, Wrap, capacity_bytes,
};

/// Which of a recording's states a command uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateIndices {
    pub vertex: u32,
    pub raster: u32,
    pub shading: u32,
    pub output: u32,
    /// The first vertex state, and the first shading state, that differ from these in their shaders' values at most.
    pub origins: [u32; 2],
}

impl StateIndices {
    pub fn differ_only_in_values(&self, other: &StateIndices) -> bool {
        self.origins == other.origins && self.raster == other.raster && self.output == other.output
    }
}

/// Everything that decides how a primitive looks.
#[derive(Clone, Copy)]
pub struct States<'a> {
    pub target: &'a RenderTarget,
    pub vertex: &'a VertexState,
    pub raster: &'a RasterState,
    pub shading: &'a ShadingState,
    pub output: &'a OutputState,
}

#[derive(Clone, Copy)]
pub struct DrawCommand {
    pub states: StateIndices,
    pub transform: u32,
    pub piece: Piece,
    /// The mesh and its part, if the piece is not among the recording's own.
    pub mesh: Option<[u32; 2]>,
    /// A bit for each attribute with a value in `constants`, in order from `first_constant`.
    pub constant: u64,
    pub first_constant: u32,
}

#[derive(Clone, Copy)]
pub enum Command {
    Draw(DrawCommand),
    Pixels(StateIndices, u32),
    Fill(u32),
}

/// What sets pixels without making fragments.
pub enum Fill {
    Clear(Clear),
    /// To the colour buffer, from an image of the same size and layout.
    Copy(Attachment),
}

/// From `open` to `release`, its uses of images and stores are counted.
#[derive(Default)]
pub struct Recording {
    pub target: Option<Arc<RenderTarget>>,
    pub commands: Vec<Command>,
    pub transforms: Vec<Transform>,
    pub vertex: Vec<VertexState>,
    pub raster: Vec<RasterState>,
    pub shading: Vec<ShadingState>,
    pub output: Vec<OutputState>,
    pub constants: Vec<[f32; 4]>,
    pub pieces: Pieces,
    pub meshes: Vec<Arc<Mesh>>,
    pub rectangles: Vec<PixelRectangle>,
    pub fills: Vec<Fill>,
    textures: Vec<Arc<Texture>>,
    /// Those that transform feedback writes.
    written_stores: Vec<Arc<DataStore>>,
    /// Its renderer, once it has been opened.
    owner: Option<Owner>,
    /// Roughly the work of binning it, counted in triangles.
    weight: usize,
}

impl Recording {
    /// Small enough for other threads to start early, and large enough to be worth handing over.
    const FULL: usize = 4096;
    const COMMAND_WEIGHT: usize = 12;

    pub fn open(&mut self, target: &Arc<RenderTarget>, owner: Owner) {
        for image in target.images() {
            image.usage().begin_drawing(owner);
        }
        self.owner = Some(owner);
        self.target = Some(target.clone());
    }

    /// Empties it for another use.
    pub fn release(&mut self) {
        let target = self.target.take();
        let mut textures = std::mem::take(&mut self.textures);
        // Whoever sees an image idle may want to be its only owner, so the other references go first.
        self.vertex.clear();
        self.shading.clear();
        for texture in textures.drain(..) {
            texture.all_images().for_each(end_read);
        }
        self.written_stores.drain(..).for_each(|store| store.uses.writes.end());
        self.pieces.clear();
        for rectangle in self.rectangles.drain(..) {
            end_read(&rectangle.image);
        }
        for fill in self.fills.drain(..) {
            if let Fill::Copy(source) = fill {
                end_read(&source.image);
            }
        }
        for image in target.iter().flat_map(|target| target.images()) {
            image.usage().queued.writes.end();
        }
        self.textures = textures;
        self.commands.clear();
        self.transforms.clear();
        self.raster.clear();
        self.output.clear();
        self.constants.clear();
        self.meshes.clear();
        self.weight = 0;
    }

    /// Whether it has reached `times` the usual size.
    pub fn is_full(&self, times: usize) -> bool {
        self.weight >= Self::FULL * times
    }

    /// Roughly the work of binning it, counted in triangles.
    pub fn weight(&self) -> usize {
        self.weight
    }

    /// The memory that it keeps after `release`.
    pub fn bytes(&self) -> usize {
        capacity_bytes(&self.commands)
            + capacity_bytes(&self.transforms)
            + capacity_bytes(&self.vertex)
            + capacity_bytes(&self.raster)
            + capacity_bytes(&self.shading)
            + capacity_bytes(&self.output)
            + capacity_bytes(&self.constants)
            + self.pieces.capacity_bytes()
            + capacity_bytes(&self.rectangles)
            + capacity_bytes(&self.fills)
    }

    /// Whether another renderer may be writing what this reads, or using what this writes.
    pub fn conflicts_with_others(&self) -> bool {
        let (Some(target), Some(owner)) = (&self.target, self.owner) else { return false };
        let mut sampled = self.textures.iter().flat_map(|texture| texture.all_images());
        target.images().any(|image| image.usage().queued.may_include_others(owner))
            || sampled.any(|image| image.usage().queued.writes.may_include_others(owner))
            || self.pieces.stores().iter().any(|store| store.uses.writes.may_include_others(owner))
            || self.written_stores.iter().any(|store| store.uses.may_include_others(owner))
    }

    pub fn states<'a>(&'a self, target: &'a RenderTarget, indices: StateIndices) -> States<'a> {
        States {
            target,
            vertex: &self.vertex[indices.vertex as usize],
            raster: &self.raster[indices.raster as usize],
            shading: &self.shading[indices.shading as usize],
            output: &self.output[indices.output as usize],
        }
    }

    /// Counts the uses of what a vertex state reads and writes.
    pub fn use_vertex_state(&mut self, state: &VertexState) -> Fallible {
        for shader in state.shaders() {
            shader.textures.iter().flatten().try_for_each(|texture| self.use_texture(texture))?;
            self.use_buffers(shader)?;
        }
        for buffer in state.feedback.iter().flat_map(|feedback| &feedback.buffers) {
            self.written_stores.try_push(buffer.store.clone())?;
            buffer.store.uses.writes.begin(self.owner());
        }
        Ok(())
    }

    pub fn use_shading_state(&mut self, state: &ShadingState) -> Fallible {
        state.textures().try_for_each(|texture| self.use_texture(texture))?;
        state.shader.iter().try_for_each(|shader| self.use_buffers(shader))
    }

    fn use_buffers(&mut self, shader: &Shader) -> Fallible {
        let owner = self.owner();
        shader.buffers.iter().flatten().try_for_each(|buffer| self.pieces.read_store(&buffer.store, owner).map(drop))
    }

    fn use_texture(&mut self, bound: &BoundTexture) -> Fallible {
        // Counting a texture twice is harmless, so the search is short.
        if !self.textures.iter().rev().take(16).any(|known| Arc::ptr_eq(known, &bound.texture)) {
            self.textures.try_push(bound.texture.clone())?;
            bound.texture.all_images().for_each(|image| self.begin_read(image));
            if bound.texture.sampler.wrap[..2].contains(&Wrap::Repeat) {
                bound.texture.images.iter().for_each(|image| image.wrap_apron());
            }
        }
        Ok(())
    }

    /// Keeps the current values of the attributes in `constant`, and gives the index of the first.
    pub fn push_constants(&mut self, constant: u64, current: &CurrentValues) -> Fallible<u32> {
        let first = self.constants.len() as u32;
        for attribute in Bits(constant) {
            self.constants.try_push(current[attribute])?;
        }
        Ok(first)
    }

    pub fn push_draw(&mut self, draw: DrawCommand) -> Fallible {
        let amplification = self.vertex[draw.states.vertex as usize].amplification();
        self.push(Command::Draw(draw), draw.piece.weight() * amplification)
    }

    pub fn push_pixels(&mut self, states: StateIndices, rectangle: PixelRectangle) -> Fallible {
        let pixels = rectangle.image.width() * rectangle.image.height();
        let index = self.rectangles.try_push(rectangle)?;
        self.begin_read(&self.rectangles[index as usize].image);
        self.push(Command::Pixels(states, index), pixels / 64)
    }

    pub fn push_fill(&mut self, fill: Fill) -> Fallible {
        let index = self.fills.try_push(fill)?;
        if let Fill::Copy(source) = &self.fills[index as usize] {
            self.begin_read(&source.image);
        }
        self.push(Command::Fill(index), 0)
    }

    fn owner(&self) -> Owner {
        self.owner.expect("the recording is open")
    }

    fn begin_read(&self, image: &Image) {
        image.usage().queued.reads.begin(self.owner());
    }

    fn push(&mut self, command: Command, weight: usize) -> Fallible {
        self.weight += Self::COMMAND_WEIGHT + weight;
        self.commands.try_push(command).map(drop)
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.release();
    }
}

fn end_read(image: &Arc<Image>) {
    image.usage().queued.reads.end();
}
