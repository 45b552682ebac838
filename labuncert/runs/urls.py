from django.urls import path

from labuncert.runs.views import entry, importing, listing, result, run, trend

app_name = "runs"
urlpatterns = [
    path("", listing.run_list, name="list"),
    path("list.csv", listing.run_list_csv, name="csv"),
    path("new/", listing.choose_method, name="new"),
    path("method/<int:pk>/begin/", listing.begin, name="begin"),
    path("method/<int:pk>/trend/", trend.trend, name="trend"),
    path("method/<int:pk>/template.xlsx", importing.template, name="template"),
    path("method/<int:pk>/import/", importing.import_runs, name="import"),
    path("<int:pk>/import/", importing.import_into, name="import-into"),
    path("<int:pk>/", run.detail, name="detail"),
    path("<int:pk>/edit/", entry.edit, name="edit"),
    path("<int:pk>/preview/", entry.preview, name="preview"),
    path("<int:pk>/cancel/", run.cancel, name="cancel"),
    path("<int:pk>/history/", run.history, name="history"),
    path("<int:pk>/workbook/", run.as_workbook, name="workbook"),
    path("<int:pk>/results/<str:key>/", result.result, name="result"),
    path("<int:pk>/results/<str:key>/what-if/", result.what_if, name="what-if"),
    path("<int:pk>/results/<str:key>/monte-carlo/", result.monte_carlo, name="monte-carlo"),
    path("<int:pk>/results/<str:key>/budget-file/", result.budget_file, name="budget-file"),
]
