from io import BytesIO

import pytest
from PIL import Image


@pytest.fixture
def picture():
    def draw(kind="PNG", size=(40, 20)):
        content = BytesIO()
        Image.new("L", size).save(content, kind)
        return content.getvalue()

    return draw
