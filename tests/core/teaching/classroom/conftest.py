import pytest

from support.classroom import Classroom


@pytest.fixture
def class_(tmp_path):
    classroom = Classroom(tmp_path)
    yield classroom
    classroom.folder.close()
