from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from siteassess.accounts import passwords, views

urlpatterns = [
    path("welcome/<str:secret>", views.first_start, name="first-start"),
    path("sign-in", passwords.SignIn.as_view(), name="login"),
    path("sign-out", login_not_required(LogoutView.as_view()), name="logout"),
    path("forgotten-password", passwords.AskForReset.as_view(), name="password_reset"),
    path(
        "reset/<uidb64>/<token>",
        login_not_required(passwords.SetPassword.as_view()),
        name="password_reset_confirm",
    ),
    path("account", views.account, name="account"),
    path("account/password", passwords.ChangePassword.as_view(), name="password_change"),
    path("account/tokens", views.tokens, name="tokens"),
    path("account/tokens/<int:pk>/revoke", views.revoke_token, name="token-revoke"),
]
