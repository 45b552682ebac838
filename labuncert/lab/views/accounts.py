"""An administrator's pages for everyone's accounts, and each person's for their own."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from labuncert.lab import forms, services
from labuncert.lab.files import file_response
from labuncert.lab.history import History
from labuncert.lab.models import User
from labuncert.lab.pagination import paginate
from labuncert.lab.refusals import refusals_on
from labuncert.lab.requests import SignedInRequest
from labuncert.lab.roles import Role, role_required


@role_required(Role.ADMINISTRATOR)
def people(request: SignedInRequest) -> HttpResponse:
    accounts = User.objects.order_by("-is_active", "username")
    return render(request, "lab/people.html", {"accounts": accounts})


@role_required(Role.ADMINISTRATOR)
def add_person(request: SignedInRequest) -> HttpResponse:
    form = forms.NewAccountForm(request.POST or None, initial={"roles": [Role.TECHNICIAN]})
    if form.is_valid():
        del form.cleaned_data["password_again"]
        with refusals_on(form):
            account = services.user_create(user=request.user, **form.cleaned_data)
            messages.success(request, _("%(name)s can now sign in.") % {"name": account})
            return redirect("lab:people")
    return render(request, "lab/add_person.html", {"form": form})


@role_required(Role.ADMINISTRATOR)
def person(request: SignedInRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    initial = model_to_dict(account, ["full_name", "email", "roles", "is_active"])
    form = forms.AccountForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            services.user_update(user=request.user, account=account, **form.cleaned_data)
            messages.success(request, _("The account of %(name)s is saved.") % {"name": account})
            return redirect("lab:account" if account == request.user else "lab:people")
    page = paginate(request, History(account.history.all()), per_page=20)
    return render(request, "lab/person.html", {"account": account, "form": form, "page": page})


@role_required(Role.ADMINISTRATOR)
def reset_password(request: SignedInRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    if account == request.user:
        return redirect("lab:password")
    form = forms.NewPasswordForm(request.POST or None, account=account)
    if form.is_valid():
        password = form.cleaned_data["password"]
        services.user_set_password(user=request.user, account=account, password=password)
        messages.success(request, _("%(name)s has a new password.") % {"name": account})
        return redirect("lab:people")
    return render(request, "lab/reset_password.html", {"account": account, "form": form})


def own_account(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form = forms.OwnAccountForm(
        request.POST or None, request.FILES or None, initial={"email": user.email}
    )
    if form.is_valid():
        signature = form.chosen_signature(user.signature)
        services.user_update_own(user=user, email=form.cleaned_data["email"], signature=signature)
        messages.success(request, _("Your account is saved."))
        return redirect("lab:account")
    return render(request, "lab/account.html", {"form": form})


def own_password(request: SignedInRequest) -> HttpResponse:
    user = request.user
    form = forms.OwnPasswordForm(request.POST or None, account=user)
    if form.is_valid():
        services.user_set_password(user=user, account=user, password=form.cleaned_data["password"])
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password is changed."))
        return redirect("lab:account")
    return render(request, "lab/password.html", {"form": form})


def own_signature(request: SignedInRequest) -> HttpResponse:
    if request.user.signature is None:
        raise Http404
    return file_response(request.user.signature)
