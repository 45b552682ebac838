from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.forms.models import model_to_dict
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import NoReverseMatch, URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from labuncert.instruments import selectors, services
from labuncert.instruments.admin.base import RegisterAdmin, RowInline, author
from labuncert.instruments.admin.certificate_forms import CertificateForm, EntryFormSet, PasteForm
from labuncert.instruments.models import Certificate, Entry
from labuncert.instruments.pasting import read_points
from labuncert.lab.admin import REASON
from labuncert.lab.models import Laboratory
from labuncert.lab.refusals import refusals_on
from labuncert.lab.roles import require_role


class EntryInline(RowInline):
    model = Entry
    formset = EntryFormSet
    fields = (
        *("parameter", "span", "unit", "error", "correction"),
        *("U", "k", "p", "dof", "mpe", "resolution", "full_scale"),
    )


class ValidityFilter(admin.SimpleListFilter):
    title = _("validity")
    parameter_name = "validity"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("valid", _("Valid today")), ("expired", _("Expired"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        today = Laboratory.current().today()
        if self.value() == "valid":
            return queryset.filter(
                withdrawn=False, calibrated_on__lte=today, valid_until__gte=today
            )
        return queryset.filter(valid_until__lt=today) if self.value() == "expired" else queryset


class WithdrawalForm(forms.Form):
    reason = forms.CharField(label=_("Reason for withdrawal"), max_length=500)


class CertificateAdmin(RegisterAdmin[Certificate]):
    form = CertificateForm
    inlines = [EntryInline]
    list_display = (
        "number",
        "instrument",
        "issuer",
        "kind",
        "calibrated",
        "expiry",
        "is_withdrawn",
    )
    list_filter = (ValidityFilter, "kind", "withdrawn", "issuer")
    list_select_related = ("instrument",)
    search_fields = (
        *("number", "issuer"),
        *(f"instrument__{field}" for field in selectors.SEARCHED_FIELDS),
    )

    @admin.display(description=_("Calibrated on"), ordering="calibrated_on")
    def calibrated(self, certificate: Certificate) -> str:
        return certificate.calibrated_on.isoformat()

    @admin.display(description=_("Valid until"), ordering="valid_until")
    def expiry(self, certificate: Certificate) -> str:
        return certificate.valid_until.isoformat()

    @admin.display(description=_("Withdrawn"), ordering="withdrawn")
    def is_withdrawn(self, certificate: Certificate) -> str:
        return gettext("Withdrawn") if certificate.withdrawn else ""

    @admin.display(description=_("Present scan"))
    def present_scan(self, certificate: Certificate) -> str:
        url = reverse("instruments:scan", args=[certificate.pk])
        return format_html('<a href="{}" target="_blank">{}</a>', url, gettext("View the scan"))

    def get_fields(self, request: HttpRequest, obj: Certificate | None = None) -> list[Any]:
        return [
            ("instrument", "kind"),
            ("number", "issuer"),
            ("calibrated_on", "valid_until"),
            ("scan_file", "present_scan") if obj and obj.scan_id else "scan_file",
            "notes",
        ]

    def get_readonly_fields(
        self, request: HttpRequest, obj: Certificate | None = None
    ) -> list[str]:
        return ["instrument", "present_scan"] if obj else []

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        if last := _renewed(request):
            return {"instrument": last.instrument_id, "issuer": last.issuer, "kind": last.kind}
        return {"instrument": request.GET.get("instrument")}

    def get_formset_kwargs(
        self, request: HttpRequest, obj: Certificate, inline: Any, prefix: str
    ) -> dict[str, Any]:
        last = None if obj.pk else _renewed(request)
        options = super().get_formset_kwargs(request, obj, inline, prefix)
        return {**options, "renewed": list(last.entries.all()) if last else []}

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        certificate = self.get_object(request, object_id)
        if certificate and certificate.withdrawn:
            if request.method == "POST":
                messages.error(request, gettext("A withdrawn certificate cannot be changed."))
            return redirect(certificate)
        return super().change_view(request, object_id, *args, **kwargs)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        stored = context["original"]
        last = None if stored else _renewed(request)
        entries = context["inline_admin_formsets"][0].formset
        pattern = stored or last
        first = pattern.entries.first() if pattern else None
        paste = model_to_dict(first, ["parameter", "unit", "k"]) if first else {}
        if pattern:
            title = gettext("Correct certificate %(number)s")
            title = title if stored else gettext("Renew certificate %(number)s")
            context.update(title=title % {"number": pattern.number}, subtitle=None)
        context.update(
            renewed=last,
            entries=entries,
            paste_form=PasteForm(initial=paste),
            has_lost_scan=bool(request.FILES),
            show_save_and_continue=False,
            show_save_and_add_another=False,
        )
        return super().render_change_form(request, context, *args, **kwargs)

    def history_records(self, obj: Certificate) -> list[Any]:
        return selectors.certificate_history(obj)

    def destination(self, record: Certificate, *, is_new: bool) -> str:
        return record.get_absolute_url() if is_new else _consequences(record)

    def store(self, request: HttpRequest, form: Any, formsets: Any) -> None:
        if scan := form.cleaned_data["scan_file"]:
            form.instance.scan = scan
        services.certificate_save(
            user=author(request),
            certificate=form.instance,
            entries=formsets[0].rows,
            reason=form.cleaned_data.get(REASON, ""),
            confirmed=formsets[0].is_confirmed,
        )

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("paste/", guarded(require_POST(self.paste)), name="instruments_certificate_paste"),
            path(
                "<int:pk>/withdraw/",
                guarded(self.withdraw),
                name="instruments_certificate_withdraw",
            ),
            *super().get_urls(),
        ]

    def paste(self, request: HttpRequest) -> HttpResponse:
        """Reads a pasted table for the page's rows. Nothing is stored."""
        require_role(author(request), self.role)
        form = PasteForm(request.POST)
        if form.is_valid():
            with refusals_on(form):
                points = read_points(**form.cleaned_data)
                return JsonResponse({"rows": points.rows, "remarks": list(map(str, points.notes))})
        remarks = [error for errors in form.errors.values() for error in errors]
        return JsonResponse({"rows": [], "remarks": remarks})

    def withdraw(self, request: HttpRequest, pk: int) -> HttpResponse:
        require_role(author(request), self.role)
        certificate = get_object_or_404(Certificate, pk=pk)
        form = WithdrawalForm(request.POST if request.method == "POST" else None)
        names = {"number": certificate.number}
        if form.is_valid():
            with refusals_on(form):
                services.certificate_withdraw(
                    user=author(request), certificate=certificate, **form.cleaned_data
                )
                messages.success(request, gettext("Certificate %(number)s is withdrawn.") % names)
                return redirect(_consequences(certificate))
        context = {
            **self.admin_site.each_context(request),
            "title": gettext("Withdraw certificate %(number)s") % names,
            "certificate": certificate,
            "form": form,
        }
        return TemplateResponse(request, "admin/instruments/certificate/withdraw.html", context)


def _renewed(request: HttpRequest) -> Certificate | None:
    key = request.GET.get("renew", "")
    return get_object_or_404(Certificate, pk=key) if key.isdecimal() else None


def _consequences(certificate: Certificate) -> str:
    """The runs and reports that rest on it. That page belongs to an app above this one."""
    try:
        return reverse("reports:certificate-impact", args=[certificate.pk])
    except NoReverseMatch:
        return certificate.get_absolute_url()
