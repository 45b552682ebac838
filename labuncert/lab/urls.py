from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from labuncert.lab.views import accounts, backups, history, laboratory, sign_in

app_name = "lab"
urlpatterns = [
    path("set-up/<str:token>/", sign_in.set_up, name="set-up"),
    path("sign-in/", sign_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("language/", login_not_required(set_language), name="language"),
    path("account/", accounts.own_account, name="account"),
    path("account/password/", accounts.own_password, name="password"),
    path("account/signature/", accounts.own_signature, name="signature"),
    path("history/", history.history, name="history"),
    path("laboratory/", laboratory.profile, name="profile"),
    path("laboratory/logo/", laboratory.logo, name="logo"),
    path("laboratory/number-preview/", laboratory.number_preview, name="number-preview"),
    path("laboratory/backup/", backups.backup, name="backup"),
    path("laboratory/people/", accounts.people, name="people"),
    path("laboratory/people/add/", accounts.add_person, name="add-person"),
    path("laboratory/people/<int:pk>/", accounts.person, name="person"),
    path("laboratory/people/<int:pk>/password/", accounts.reset_password, name="reset-password"),
]
