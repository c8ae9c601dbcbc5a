#version 120
// Sixteen stores into a local array, at places that differ between pixels. Its size should not matter.
uniform int count;
varying vec2 uv;
void main() {
    float a[1024];
    int first = int(uv.x * 8.0) * (1024 / 16);
    for (int i = 0; i < 2 * count; i++) a[first + i / 2] = uv.y * float(i);
    gl_FragColor = vec4(a[first + 1], a[first + 3], a[first + 7], 16.0) / 16.0;
}
