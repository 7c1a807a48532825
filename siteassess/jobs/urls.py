from django.urls import path

from siteassess.jobs import views

urlpatterns = [
    path("queue", views.queue, name="queue"),
    path("queue/<int:pk>/retry", views.retry, name="job-retry"),
    path("queue/<int:pk>/cancel", views.cancel, name="job-cancel"),
]
