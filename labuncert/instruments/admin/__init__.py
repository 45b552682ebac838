"""The admin pages. Django reads their forms, and the services store what they hold."""

from django.contrib import admin

from labuncert.instruments.admin.certificates import CertificateAdmin
from labuncert.instruments.admin.instruments import InstrumentAdmin
from labuncert.instruments.admin.parameters import ParameterAdmin
from labuncert.instruments.models import Certificate, Instrument, Parameter

admin.site.register(Instrument, InstrumentAdmin)
admin.site.register(Certificate, CertificateAdmin)
admin.site.register(Parameter, ParameterAdmin)
