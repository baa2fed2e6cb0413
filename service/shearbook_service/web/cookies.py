"""The pages' cookies, and what is signed with them."""

import hmac

from litestar.datastructures import Cookie
from litestar.types import Scope

from shearbook_service.api.conventions.addresses import is_secure
from shearbook_service.web.addresses import address

SIGN_IN = "shearbook_sign_in"
VISITOR = "shearbook_visitor"  # random; it protects the forms that come before a sign-in
NOTICE = "shearbook_notice"
LONGEST_NOTICE = 300


def cookie(scope: Scope, name: str, value: str, seconds: int | None = None) -> Cookie:
    """Lax, so that a link from an email finds its reader signed in. No GET changes anything."""
    secure = is_secure(scope)
    return Cookie(name, address(scope), value, seconds, secure=secure, httponly=True, samesite="lax")


def removal(scope: Scope, name: str) -> Cookie:
    return cookie(scope, name, "", 0)


def signature(secret: str, text: str) -> str:
    return hmac.new(secret.encode(), text.encode(), "sha256").hexdigest()


def is_signed(secret: str, text: str, given: str) -> bool:
    return hmac.compare_digest(signature(secret, text).encode(), given.encode(errors="replace"))


def packed_notice(secret: str, notice: str) -> str:
    """Signed, so that nobody else can put words on a page. In hex, since Litestar unquotes a cookie."""
    text = notice[:LONGEST_NOTICE].encode(errors="replace").hex()
    return f"{signature(secret, NOTICE + text)}.{text}"


def unpacked_notice(secret: str, packed: str) -> str | None:
    given, _, text = packed.partition(".")
    return bytes.fromhex(text).decode() if is_signed(secret, NOTICE + text, given) else None
