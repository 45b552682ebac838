from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.password_validation import validate_password
from django.urls import reverse_lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from labuncert.lab.fields import StoredFileField, reason_field
from labuncert.lab.files import PICTURES
from labuncert.lab.models import Laboratory, StoredFile, User
from labuncert.lab.roles import Role

DUTIES = {
    Role.TECHNICIAN: _("enters readings and submits runs"),
    Role.REVIEWER: _("checks submitted runs"),
    Role.SIGNATORY: _("approves and issues reports"),
    Role.METHOD_OWNER: _("writes and publishes methods"),
    Role.EQUIPMENT_MANAGER: _("keeps instruments and their certificates"),
    Role.ADMINISTRATOR: _("manages accounts, the laboratory’s details and backups"),
}


@cache
def _time_zones() -> list[tuple[str, str]]:
    # Etc/GMT+8 lies west of Greenwich, which would catch out anyone looking for China.
    places = [name for name in available_timezones() if "/" in name and not name.startswith("Etc/")]
    return [(name, name.replace("_", " ")) for name in ["UTC", *sorted(places)]]


def _time_zone_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Time zone"),
        choices=_time_zones,
        help_text=_("Reports are dated, and certificates expire, by this clock."),
    )


def _chosen_picture(
    form: forms.BaseForm, name: str, current: StoredFile | None
) -> StoredFile | None:
    kept = None if form.cleaned_data.get(f"remove_{name}") else current
    return form.cleaned_data[name] or kept


class SignInForm(auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": _("That user name and password do not match. Capital letters matter."),
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("User name")


class NewPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("New password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("At least 8 characters; not all digits, not common, and not like the name."),
    )
    password_again = forms.CharField(
        label=_("The same password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def __init__(self, *args: Any, account: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.account = account

    def clean(self) -> None:
        password, again = map(self.cleaned_data.get, ("password", "password_again"))
        if not password or not again:
            return
        if password != again:
            self.add_error("password_again", _("The two passwords differ."))
        try:
            validate_password(
                password, self.account or User(username=self.cleaned_data.get("username", ""))
            )
        except forms.ValidationError as error:
            self.add_error("password", error)


class OwnPasswordForm(NewPasswordForm):
    account: User
    current_password = forms.CharField(
        label=_("Current password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    field_order = ["current_password"]

    def clean_current_password(self) -> None:
        if not self.account.check_password(self.cleaned_data["current_password"]):
            raise forms.ValidationError(_("That is not your current password."))


class NameForm(forms.Form):
    full_name = forms.CharField(
        label=_("Full name"), max_length=150, help_text=_("As it is printed on reports.")
    )


class EmailForm(forms.Form):
    email = forms.EmailField(
        label=_("E-mail address"),
        max_length=254,
        required=False,
        help_text=_("For reminders that calibrations are due."),
    )


class CredentialsForm(NewPasswordForm, NameForm):
    username = auth_forms.UsernameField(
        label=_("User name"),
        max_length=150,
        validators=[User.username_validator],
        help_text=_("For signing in. Letters and digits, with no spaces."),
    )


class RolesForm(EmailForm, NameForm):
    roles = forms.MultipleChoiceField(
        label=_("Roles"),
        choices=[(role.value, format_lazy("{} — {}", role.label, DUTIES[role])) for role in Role],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("Someone with no role can read the records but change nothing."),
    )


class SetUpForm(CredentialsForm):
    name = forms.CharField(
        label=_("Name of the laboratory"),
        max_length=200,
        help_text=_("As it is printed on reports."),
    )
    time_zone = _time_zone_field()
    allows_own_check = forms.BooleanField(
        label=_("I work alone: let me check my own runs"),
        required=False,
        help_text=_("Otherwise a second person checks each run before its report is issued."),
    )
    load_example = forms.BooleanField(
        label=_("Load an example laboratory to explore"),
        required=False,
        help_text=_("Instruments, certificates, runs and reports, all marked as examples."),
    )


class NewAccountForm(CredentialsForm, RolesForm):
    field_order = ["full_name", "username", "email", "roles"]


class AccountForm(RolesForm):
    is_active = forms.BooleanField(
        label=_("May sign in"),
        required=False,
        help_text=_("Untick this when someone leaves. Their name stays on their work."),
    )
    reason = reason_field()


class OwnAccountForm(EmailForm):
    signature = StoredFileField(
        accepted=PICTURES,
        label=_("Signature image"),
        required=False,
        help_text=_("Printed beside your name on issued reports. PNG or JPEG, up to 2 MB."),
    )
    remove_signature = forms.BooleanField(label=_("Remove the signature image"), required=False)

    def chosen_signature(self, current: StoredFile | None) -> StoredFile | None:
        return _chosen_picture(self, "signature", current)


class NumberPatternForm(forms.ModelForm[Laboratory]):
    class Meta:
        model = Laboratory
        fields = ["number_pattern"]


class LaboratoryForm(forms.ModelForm[Laboratory]):
    time_zone = _time_zone_field()
    logo = StoredFileField(
        accepted=PICTURES,
        label=_("Logo"),
        required=False,
        help_text=_("Printed at the head of reports. PNG or JPEG, up to 2 MB."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    reason = reason_field(required=False)

    class Meta:
        model = Laboratory
        fields = [
            "name",
            "name_chinese",
            "address",
            "address_chinese",
            "time_zone",
            "number_pattern",
            "allows_own_check",
        ]
        labels = {"name": _("Name in English"), "address": _("Address in English")}
        help_texts = {
            "number_pattern": _(
                "{number:04} is the counter, padded to four digits. {year}, {yy}, {month} and "
                "{day} come from the date of issue; counting starts again when they change."
            ),
            "allows_own_check": _(
                "For a laboratory of one person. Reports still show who did and who checked."
            ),
        }
        widgets = {
            "number_pattern": forms.TextInput(
                {
                    "hx-get": reverse_lazy("lab:number-preview"),
                    "hx-trigger": "input changed delay:200ms",
                    "hx-target": "#number-preview",
                    "spellcheck": "false",
                }
            )
        }

    def clean(self) -> None:
        super().clean()
        if not (self.cleaned_data.get("name") or self.cleaned_data.get("name_chinese")):
            self.add_error("name", _("Give the laboratory’s name in at least one language."))

    def profile(self) -> dict[str, Any]:
        values = {name: self.cleaned_data[name] for name in self.Meta.fields}
        return {**values, "logo": _chosen_picture(self, "logo", self.instance.logo)}
