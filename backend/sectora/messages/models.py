"""How messages travel in pydantic models, to the API's clients and into storage."""

from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidatorFunctionWrapHandler, WrapValidator, field_serializer, model_validator

from sectora.messages.message import Message
from sectora.messages.wording import Wording


def _keep_message(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    return value if isinstance(value, Message) else validate(value)


Sentence = Annotated[str, WrapValidator(_keep_message)]
"""A field that may hold a Message. A plain `str` field would keep only its text."""


class Worded(BaseModel):
    """A model with fields of `Sentence` or of lists of them. Its JSON has their codes beside them, in `messages`."""

    messages: dict[str, Wording] = Field(
        default_factory=dict,
        repr=False,
        description="The code and values of this object's sentences, by their English text. Some may have none",
    )

    @field_serializer("messages")
    def _collect_wordings(self, _: object) -> dict[str, Wording]:
        found: dict[str, Wording] = {}
        for value in vars(self).values():
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, Message):
                    found[item] = item.wording
        return found

    @model_validator(mode="after")
    def _restore_messages(self) -> Self:
        def restored(value: object) -> object:
            if isinstance(value, list):
                return [restored(item) for item in value]
            if isinstance(value, str) and value in self.messages:
                return Message.restore(value, self.messages[value])
            return value

        if self.messages:
            fields = vars(self)  # Written directly, since the model may be frozen.
            fields.update({name: restored(value) for name, value in fields.items()}, messages={})
        return self
