import pytest

from harness import assert_error

BODY = '"p" "p.rpal" rpal "i" "i.png" frame'


def names(work, palette, pixels, mode=""):
    work.write("p.rpal", palette)
    work.image("i.png", [pixels])
    return work.log(f"function render() print(lilac_rpal('p', 'i'{mode})) return 0 end", BODY,
                    (len(pixels), 1))


def test_records(work):
    long = "x" * 2000
    palette = f'# note\n\n \t\n  Ff0000 "a # b" # note\n00ff00"" \n\t0000FF\t"{long}"#\n000000 "a # b"'
    pixels = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0]]
    assert names(work, palette, pixels) == ["a # b", "", long, "a # b"]


def test_many_colours(work):
    palette = "".join(f'{i * 257:06x} "{i}"\n' for i in range(5000))
    pixels = [list((i * 257).to_bytes(3, "big")) for i in range(0, 5000, 7)]
    assert names(work, palette, pixels) == [str(i) for i in range(0, 5000, 7)]


def test_nearest_takes_the_first_of_equals(work):
    palette = '000014 "b"\n000000 "a"\nffffff "w"'
    pixels = [[0, 0, 9], [0, 0, 10], [200, 200, 200], [0, 0, 0]]
    assert names(work, palette, pixels, ", 'nearest'") == ["a", "b", "w", "a"]


def test_an_unknown_colour_gives_the_pixel_and_the_closest_entry(work):
    work.write("p.rpal", '000000 "ink"\ne8b48c "skin"')
    work.image("i.png", [[[0, 0, 0], [0xe8, 0xb4, 0x8d]]])
    result = work.attempt("function render()\n lilac_rpal('p', 'i') return 0 end", BODY, (2, 1))
    assert_error(result, "s.lua:2", "e8b48d", "pixel (1, 0)", 'e8b48c "skin"', '"nearest"')


@pytest.mark.parametrize("text, place, words", [
    ('fff "a"', "1:1", ["six hex digits"]),
    ('ffffffff "a"', "1:1", ["six hex digits"]),
    ('0xffffff "a"', "1:1", ["six hex digits"]),
    ("ffffff", "1:7", ["name in double quotes"]),
    ("ffffff \u201ca\u201d", "1:8", ["curly quote"]),
    ('ffffff "a\n"', "1:8", ["no closing quote"]),
    ('ffffff "a" "b"', "1:12", ["only a # comment"]),
    ('ffffff "a"\n\nFFFFFF "b"', "3:1", ["ffffff is already named on line 1"]),
])
def test_broken_records(work, text, place, words):
    work.write("p.rpal", text)
    assert_error(work.attempt("", BODY), f"p.rpal:{place}", *words)
