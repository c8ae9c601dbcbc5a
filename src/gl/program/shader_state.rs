//! The values of the OpenGL state that shaders read.

use glam::{Vec3, Vec4};
use patina_render::{Color, Light, Material, Matrix, inverse};
use patina_shader::{MatrixName, Reflectance, StageKind, State, StateValue};

use crate::gl::prelude::*;
use crate::gl::state::matrix::transform_point;

/// The groups that a value comes from.
pub fn source_of(state: State) -> Dirty {
    use State::*;
    match state {
        Matrix(name) | InverseMatrix(name) => match name {
            MatrixName::ModelView => Dirty::MODEL_VIEW,
            MatrixName::Projection => Dirty::PROJECTION,
            MatrixName::ModelViewProjection => Dirty::MODEL_VIEW | Dirty::PROJECTION,
            MatrixName::Texture(_) => Dirty::COORDINATES,
            MatrixName::Program(_) => Dirty::PROGRAM_MATRIX,
        },
        NormalScale => Dirty::MODEL_VIEW,
        DepthRange | FramebufferHeight | PointSize | PointAttenuation => Dirty::RASTER,
        ClipPlane(_) => Dirty::CLIP_PLANES,
        Material(..) | Emission(_) | Shininess(_) | LightModelAmbient | SceneColor(_) | LightProduct(..) => {
            Dirty::LIGHTING
        }
        Light(..) | LightPosition(_) | LightHalfVector(_) | LightAttenuation(_) => Dirty::LIGHTING,
        SpotDirection(_) | SpotCutoff(_) => Dirty::LIGHTING,
        TextureEnvironmentColor(_) => Dirty::TEXTURES,
        EyePlane(..) | ObjectPlane(..) => Dirty::COORDINATES,
        FogColor | FogParameters => Dirty::FOG,
        Environment(_) | Local(_) => Dirty::UNIFORMS,
        FragmentConstant(_) => Dirty::PROGRAM,
    }
}

fn of_light(light: &Light, reflectance: Reflectance) -> Color {
    [light.ambient, light.diffuse, light.specular][reflectance as usize]
}

fn of_material(material: &Material, reflectance: Reflectance) -> Color {
    [material.ambient, material.diffuse, material.specular][reflectance as usize]
}

fn extended([x, y, z]: [f32; 3], w: f32) -> [f32; 4] {
    [x, y, z, w]
}

impl Context {
    fn named_matrix(&self, name: MatrixName) -> Matrix {
        let matrices = &self.state.matrices;
        match name {
            MatrixName::ModelView => matrices.model_view.top,
            MatrixName::Projection => matrices.projection.top,
            MatrixName::ModelViewProjection => {
                let columns: [[f32; 4]; 4] = bytemuck::cast(matrices.model_view.top);
                bytemuck::cast(columns.map(|column| transform_point(&matrices.projection.top, column)))
            }
            MatrixName::Texture(unit) => matrices.texture[usize::from(unit)].top,
            MatrixName::Program(index) => matrices.program[usize::from(index)].top,
        }
    }

    pub(super) fn shader_state(&self, kind: StageKind, wanted: State) -> StateValue {
        let state = &self.state;
        // Only assembly programs have parameters, and no geometry stage is one.
        let assembly = || &self.programs.assembly[kind as usize];
        let point = &state.point;
        let fog = &state.fog;
        let [near, far] = state.viewport.depth_range;
        let light = |index: u8| &state.lighting.lights[usize::from(index)];
        let material = |side| &state.lighting.materials[side as usize];
        let generator = |unit: u8, coordinate: u8| &state.tex_gen[usize::from(unit)].0[usize::from(coordinate)];
        let vector = match wanted {
            State::Matrix(name) => return self.named_matrix(name),
            State::InverseMatrix(name) => return inverse(self.named_matrix(name)),
            State::NormalScale => {
                let inverse = inverse(state.matrices.model_view.top);
                [Vec3::new(inverse[2], inverse[6], inverse[10]).length_recip(); 4]
            }
            State::DepthRange => [near, far, far - near, 1.0],
            State::FramebufferHeight => [self.derived.target_height as f32; 4],
            State::ClipPlane(index) => state.transform.clip_planes[usize::from(index)],
            State::PointSize => [point.size, point.min_size, point.max_size, point.fade_threshold],
            State::PointAttenuation => extended(point.attenuation, 1.0),
            State::Material(side, reflectance) => of_material(material(side), reflectance),
            State::Emission(side) => material(side).emission,
            State::Shininess(side) => [material(side).shininess, 0.0, 0.0, 1.0],
            State::Light(index, reflectance) => of_light(light(index), reflectance),
            State::LightPosition(index) => light(index).position,
            State::LightHalfVector(index) => {
                let direction = Vec3::from_slice(&light(index).position).normalize_or_zero();
                (direction + Vec3::Z).normalize_or_zero().extend(1.0).into()
            }
            State::LightAttenuation(index) => extended(light(index).attenuation, light(index).spot_exponent),
            State::SpotDirection(index) => extended(
                light(index).spot_direction,
                libm::cos(f64::from(light(index).spot_cutoff).to_radians()) as f32,
            ),
            State::SpotCutoff(index) => [light(index).spot_cutoff; 4],
            State::LightModelAmbient => state.lighting.ambient,
            State::SceneColor(side) => {
                let Material { ambient, emission, diffuse, .. } = *material(side);
                (Vec4::from(ambient) * Vec4::from(state.lighting.ambient) + Vec4::from(emission))
                    .with_w(diffuse[3])
                    .into()
            }
            State::LightProduct(index, side, reflectance) => {
                let intensity = Vec4::from(of_light(light(index), reflectance)).with_w(1.0);
                (intensity * Vec4::from(of_material(material(side), reflectance))).into()
            }
            State::TextureEnvironmentColor(unit) => self.textures.environment_color(unit.into()),
            State::EyePlane(unit, coordinate) => generator(unit, coordinate).eye_plane,
            State::ObjectPlane(unit, coordinate) => generator(unit, coordinate).object_plane,
            State::FogColor => fog.color,
            State::FogParameters => [fog.density, fog.start, fog.end, 1.0 / (fog.end - fog.start)],
            State::Environment(index) => assembly().environment.get(index.into()),
            State::Local(index) => assembly().bound.contents.lock().locals.get(index.into()),
            State::FragmentConstant(index) => self.programs.ati.constants[usize::from(index)],
        };
        bytemuck::cast([vector; 4])
    }
}
