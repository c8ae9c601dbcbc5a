#version 120
// Point lights from a uniform array, in a loop whose count is a uniform.
uniform mat4 bones[16];
uniform int count;
varying vec2 uv;
void main() {
    vec3 at = vec3(uv * 2.0 - 1.0, 0.0), n = normalize(vec3(at.xy * 0.5, 1.0)), color = vec3(0.0);
    for (int i = 0; i < count; i++) {
        vec3 to = bones[2 * i][1].xyz + vec3(0.0, -0.5, 0.6) - at;
        float square = dot(to, to);
        vec3 l = to * inversesqrt(square), h = normalize(l + vec3(0.0, 0.0, 1.0));
        color += (bones[i][0].xyz * max(dot(n, l), 0.0) + pow(max(dot(n, h), 0.0), 4.0 * float(count))) / (1.0 + square);
    }
    gl_FragColor = vec4(color * 0.1, 1.0);
}
