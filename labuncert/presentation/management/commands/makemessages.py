from django.core.management.commands import makemessages


class Command(makemessages.Command):
    """Django's command, taught to find the sentences marked with `labuncert.text.message`."""

    xgettext_options = [*makemessages.Command.xgettext_options, "--keyword=message"]
