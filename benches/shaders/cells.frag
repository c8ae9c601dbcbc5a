#version 120
// Voronoi cells: nested loops, branches and a hash with no sine.
uniform float time;
varying vec2 uv;
vec2 hash(vec2 p) {
    vec3 q = fract(p.xyx * vec3(0.1031, 0.103, 0.0973));
    q += dot(q, q.yzx + 3.33);
    return fract((q.xx + q.yz) * q.zy);
}
void main() {
    vec2 p = uv * 9.0 + time, cell = floor(p), seed = vec2(0.0);
    float nearest = 8.0, second = 8.0;
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++) {
            vec2 other = cell + vec2(x, y), point = hash(other);
            float d = distance(other + point, p);
            if (d < nearest) { second = nearest; nearest = d; seed = point; }
            else if (d < second) second = d;
        }
    gl_FragColor = vec4(vec3(seed, 0.6) * smoothstep(0.0, 0.2, second - nearest), 1.0);
}
