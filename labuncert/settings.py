"""Settings, driven by the environment; docs/administrator.md lists the variables."""

import os
from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import django_stubs_ext
import platformdirs
from django.utils.functional import SimpleLazyObject

from labuncert import environment

django_stubs_ext.monkeypatch()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = (
    Path(environment.text("LABUNCERT_DATA_DIR", platformdirs.user_data_dir("labuncert", False)))
    .expanduser()
    .resolve()
)

DEBUG = False
# Lazy, so that commands which only calculate leave nothing on the disk.
SECRET_KEY = environment.text("LABUNCERT_SECRET_KEY") or SimpleLazyObject(
    lambda: environment.stored_secret_key(DATA_DIR)
)

# How people reach the server. The first address goes into links and e-mails.
CSRF_TRUSTED_ORIGINS = environment.origins("LABUNCERT_URL")
SITE_URL = next(iter(CSRF_TRUSTED_ORIGINS), "")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += map(environment.host_name, CSRF_TRUSTED_ORIGINS)
HTTPS = SITE_URL.startswith("https:")
PROXY_COUNT = environment.whole_number("LABUNCERT_PROXIES", int(HTTPS), minimum=0)
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
WORKERS = environment.whole_number(
    "LABUNCERT_WORKERS", min(2 * (os.cpu_count() or 1), 8), minimum=1
)

INSTALLED_APPS = [
    "labuncert.home",
    "labuncert.reports",
    "labuncert.runs",
    "labuncert.methods",
    "labuncert.instruments",
    "labuncert.lab",
    "labuncert.presentation",
    "labuncert.lab.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    "django_htmx",
    "simple_history",
]
MIDDLEWARE = [
    "labuncert.lab.middleware.health",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "labuncert.lab.middleware.size_limit",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "labuncert.lab.middleware.SignInRequired",
    "labuncert.lab.middleware.laboratory",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "labuncert.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

AUTH_USER_MODEL = "lab.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "lab:sign-in"
LOGIN_REDIRECT_URL = "/"
# Browsers share cookies between the ports of a host, where other Django programs may be running.
SESSION_COOKIE_NAME = "labuncert_session"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# By name and address together: nobody can lock out a colleague at another computer.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "labuncert.lab.middleware.client_address"
AXES_LOCKOUT_CALLABLE = "labuncert.lab.views.sign_in.locked_out"
AXES_ENABLE_ADMIN = AXES_VERBOSE = False

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # Bootstrap draws its ticks and arrows as data URLs
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# A grid of readings posts a field for every cell.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 1024 * 1024
REQUEST_MEGABYTES = 64

EMAIL_HOST = environment.text("LABUNCERT_EMAIL_HOST")
_email_security = environment.choice("LABUNCERT_EMAIL_SECURITY", "starttls", "ssl", "none")
EMAIL_USE_TLS = _email_security == "starttls"
EMAIL_USE_SSL = _email_security == "ssl"
EMAIL_PORT = environment.whole_number(
    "LABUNCERT_EMAIL_PORT", {"starttls": 587, "ssl": 465, "none": 25}[_email_security], minimum=1
)
EMAIL_HOST_USER = environment.text("LABUNCERT_EMAIL_USER")
EMAIL_HOST_PASSWORD = environment.text("LABUNCERT_EMAIL_PASSWORD")
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = environment.text(
    "LABUNCERT_EMAIL_FROM", EMAIL_HOST_USER or "labuncert@localhost"
)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},  # a refusal or a wrong address is no fault of ours
        "fontTools": {"level": "ERROR"},
    },
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hans", "简体中文")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = "UTC"

STATIC_URL = "/static/"
# The reports' Chinese font also serves browsers that have none of their own.
STATICFILES_DIRS = [ASSETS_DIR / "static", ("fonts", str(files("pylopdf_fonts_zh_cn")))]
# Served from where the packages keep them, so that there is no step to collect them.
WHITENOISE_USE_FINDERS = True
