from django.urls import path

from labuncert.methods.views import catalogue, editing, managing, paste, quick, studies

app_name = "methods"
urlpatterns = [
    path("", catalogue.method_list, name="list"),
    path("new/", editing.new, name="new"),
    path("import/", managing.import_file, name="import"),
    path("adopt/", managing.adopt, name="adopt"),
    path("paste/", paste.paste, name="paste"),
    path("quick-budget/", quick.quick_budget, name="quick-budget"),
    path("quick-budget/open/", quick.open_file, name="open-budget"),
    path("quick-budget/clear/", quick.clear, name="clear-budget"),
    path("quick-budget/download/", quick.download, name="download-budget"),
    path("studies/<int:pk>/withdraw/", studies.withdraw, name="withdraw-study"),
    path("<int:pk>/", catalogue.detail, name="detail"),
    path("<int:pk>/edit/", editing.edit, name="edit"),
    path("<int:pk>/publish/", editing.publish, name="publish"),
    path("<int:pk>/discard/", editing.discard, name="discard"),
    path("<int:pk>/retire/", managing.retire, name="retire"),
    path("<int:pk>/bring-back/", managing.bring_back, name="bring-back"),
    path("<int:pk>/built-in/", managing.built_in, name="built-in"),
    path("<int:pk>/compare/", catalogue.compare, name="compare"),
    path("<int:pk>/history/", catalogue.history, name="history"),
    path("<int:pk>/studies/<str:key>/", studies.enter, name="study"),
    path("<int:pk>/versions/<int:number>/", catalogue.detail, name="version"),
    path("<int:pk>/versions/<int:number>/file/", catalogue.export, name="export"),
    path("<int:pk>/versions/<int:number>/copy/", managing.copy, name="copy"),
]
