"""Files of every released format must open forever. Never edit one: for a new key, add a file."""

import json

import pytest

from outlast.plan import Plan, load_plan, parse_plan, save_plan
from outlast.plan.data import value_at
from outlast.plan.fields import PlanModel, fields_of
from outlast.plan.migrations import FORMAT, MIGRATIONS
from tests.plan.samples import FROZEN, values_in
from tests.plans import declared_in, every_model


def parts_in(value):
    if isinstance(value, PlanModel):
        yield value
        value = tuple(dict(value).values())
    if isinstance(value, tuple):
        for item in value:
            yield from parts_in(item)


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.stem)
def test_a_frozen_file_opens_with_every_value_in_place(file):
    opened = load_plan(file).to_data()
    for path, value in values_in(json.loads(file.read_bytes())):
        if isinstance(value, list):
            assert len(value_at(opened, path)) == len(value), path
        elif path[-1:] == ("format",):
            assert value_at(opened, path) == FORMAT, path
        elif not isinstance(value, dict):
            assert value_at(opened, path) == value, path


def test_between_them_the_files_use_every_field():
    """A field counts only where it differs from its default, so that losing it would show."""
    parts = [part for file in FROZEN for part in parts_in(load_plan(file))]
    unused = {
        declared_in(model, key)
        for model in every_model()
        for key, spec in fields_of(model).items()
        if len(spec.choices) != 1
    }
    for part in parts:
        specs = fields_of(type(part)).items()
        unused -= {
            declared_in(type(part), key)
            for key, spec in specs
            if getattr(part, spec.attribute) != spec.default
        }
    for model in every_model():
        for spec in fields_of(model).values():
            anywhere = [vars(part).get(spec.attribute) for part in parts]
            unused |= {(spec.key, choice) for choice in spec.choices if choice not in anywhere}
    assert unused == set()


def test_no_bound_on_a_field_is_lost():
    """Of two bounds of a kind, pydantic keeps the last, which is the type's and not the field's own."""
    for model in every_model():
        for name, field in model.model_fields.items():
            for bound, tightest in (("ge", max), ("le", min)):
                given = [getattr(rule, bound) for rule in field.metadata if hasattr(rule, bound)]
                assert not given or given[-1] == tightest(given), (model, name)


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.stem)
def test_an_old_format_means_what_the_new_one_does_and_its_data_are_left_alone(file, tmp_path):
    text = file.read_text(encoding="utf-8")
    data = json.loads(text)
    plan = parse_plan(data)
    assert data == json.loads(text)
    assert (
        plan
        == Plan.model_validate(data)
        == parse_plan(json.loads(text.replace('"format": 1', f'"format": {FORMAT}')))
    )
    save_plan(plan, tmp_path / "saved")
    assert json.loads((tmp_path / "saved").read_bytes())["format"] == FORMAT
    assert load_plan(tmp_path / "saved") == plan


def test_there_is_a_migration_from_every_older_format():
    assert list(MIGRATIONS) == list(range(1, FORMAT))
