from django.urls import path

from labuncert.reports.views import documents, filing, listing, review, verify

app_name = "reports"
urlpatterns = [
    path("", listing.report_list, name="list"),
    path("list.csv", listing.report_list_csv, name="csv"),
    path("queue/", listing.queue, name="queue"),
    path("verify/", verify.verify, name="verify"),
    path("certificate/<int:pk>/", listing.certificate_impact, name="certificate-impact"),
    path("instrument/<int:pk>/", listing.instrument_impact, name="instrument-impact"),
    path("method/<int:pk>/blank-record.pdf", documents.blank_record, name="blank-record"),
    path("run/<int:pk>/draft.pdf", documents.draft, name="draft"),
    path("run/<int:pk>/report.pdf", documents.issued, name="pdf"),
    path("run/<int:pk>/record.pdf", documents.record, name="record"),
    path("run/<int:pk>/submit/", review.submit, name="submit"),
    path("run/<int:pk>/check/", review.check, name="check"),
    path("run/<int:pk>/return/", review.return_to_draft, name="return"),
    path("run/<int:pk>/acknowledge/", review.acknowledge, name="acknowledge"),
    path("run/<int:pk>/issue/", review.issue, name="issue"),
    path("run/<int:pk>/replace/", review.replace, name="replace"),
    path("run/<int:pk>/file/", filing.file_in_register, name="file"),
]
