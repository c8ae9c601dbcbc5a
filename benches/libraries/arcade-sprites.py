"""Arcade on pyglet's headless window: a 2D game's tiles, 1,000 turning sprites and shapes."""

import os

import common
import numpy

os.environ["ARCADE_HEADLESS"] = "1"
import arcade

window = arcade.Window(800, 600)
arcade.resources.load_kenney_fonts()
random = numpy.random.RandomState(1)
tiles, sprites = arcade.SpriteList(), arcade.SpriteList()
for x in range(32, 832, 64):
    tiles.append(arcade.Sprite(":resources:images/tiles/grassMid.png", 0.5, x, 32))
kinds = [
    arcade.load_texture(f":resources:images/{name}.png") for name in ("items/coinGold", "items/star", "enemies/bee")
]
for number in range(1000):
    sprites.append(arcade.Sprite(kinds[number % 3], 0.35, random.uniform(0, 800), random.uniform(90, 540), number))
score = arcade.Text("", 16, 560, arcade.color.WHITE, 24, font_name="Kenney Future")


def draw(number: int) -> numpy.ndarray:
    for sprite in sprites[::4]:
        sprite.angle += 3
    score.text = f"Score {number}"
    window.clear(color=arcade.color.CORNFLOWER_BLUE)
    arcade.draw_circle_filled(680, 500, 70, arcade.color.YELLOW)
    tiles.draw()
    sprites.draw()
    arcade.draw_lbwh_rectangle_filled(0, 548, 800, 52, (0, 0, 0, 140))
    arcade.draw_line(400, 574, 400 + 10 * number, 574, arcade.color.RED, 12)
    score.draw()
    return numpy.asarray(arcade.get_image())


common.run(draw, lambda: window.ctx.info.RENDERER, frames=12)
