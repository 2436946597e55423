"""What every table of `chahao.toml` has in common."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A field's docstring is its description for users."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        # operator = 9 is as natural to write as operator = "9".
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
    )
