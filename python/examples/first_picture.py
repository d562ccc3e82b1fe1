"""A first picture. In a notebook, leave `frame` as a cell's last line and it shows itself."""

import rasterlab as rl

model = rl.load("builtin:knot")  # or the path of your own
camera = rl.Camera.fit(model, size=(640, 480))
frame = rl.render(model, camera, outputs=("color", "depth"), aa="msaa4")
frame.save("knot.png")

depths = frame.depth[frame.depth > 0]
print(f"{model} covers {depths.size} pixels, from {depths.min():.2f} to {depths.max():.2f} away")
