"""The authors' own data files, which the book does not redistribute: find, fetch, check."""

import hashlib
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.errors import InputError
from chlamydia_book.locations import cache_folder, expanded

VARIABLE = "CHLAMYDIA_BOOK_DATA"
SILENCE_SECONDS = 5.0  # how long a server may say nothing
DOWNLOAD_SECONDS = 60.0  # how long one file may take; the largest is under 200 kB
RETRY_SECONDS = (0.3, 1.0)  # the pauses before the second and third attempts


class DataUnavailable(InputError):
    """An authors' file is neither on this computer nor to be had from its address."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        return (
            f"{self.reason}\nThere are two ways to get the authors' files: run "
            f"`chlamydia-book data` while online with {VARIABLE} unset, or set {VARIABLE} "
            "to a folder that holds them. To run a chapter on simulated data instead, add "
            "`-p data example`."
        )


@dataclass(frozen=True)
class Entry:
    """One line of the register."""

    name: str  # path below the data folder; its first part names the collection
    url: str
    sha256: str


def register(*collections: str) -> list[Entry]:
    """The files of the named collections ("ali", "england", "smid"), or of all."""
    table = bundled_table("register")
    entries = [Entry(row.name, row.url, row.sha256) for row in table.itertuples()]
    return [e for e in entries if not collections or e.name.split("/")[0] in collections]


def folder(collection: str) -> Path:
    """The folder that holds every file of a collection, checked, and fetched if need be."""
    for entry in register(collection):
        locate(entry)
    return data_folder() / collection


def data_folder() -> Path:
    """The folder named by CHLAMYDIA_BOOK_DATA, or else the cache."""
    given = os.environ.get(VARIABLE)
    return expanded(given).resolve() if given else cache_folder() / "data"


def locate(entry: Entry) -> Path:
    """The checked file. Nothing is downloaded while CHLAMYDIA_BOOK_DATA is set."""
    path = data_folder() / entry.name
    try:
        if path.is_file() and checksum(path) == entry.sha256:
            return path
    except PermissionError:
        raise DataUnavailable(
            f"{path} may not be read by you. Ask its owner to run `chmod -R a+rX` on that folder."
        ) from None
    if not os.environ.get(VARIABLE):
        return _download(entry, path)
    if path.is_file():
        raise DataUnavailable(
            f"{path} is not the file that the book was written for: its SHA-256 checksum "
            f"differs. Replace it with {entry.url}"
        )
    raise DataUnavailable(
        f"{VARIABLE} is set to {data_folder()}, which has no {entry.name}."
    )


def checksum(path: Path) -> str:
    """A file's SHA-256."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _download(entry: Entry, path: Path) -> Path:
    for pause in (*RETRY_SECONDS, None):
        problem, may_pass = _attempt(entry, path)
        if not problem:
            # pooch's file is its owner's alone; a class may share the folder, as its mode allows.
            path.chmod(path.parent.stat().st_mode & 0o666)
            return path
        if pause is None or not may_pass:
            break
        time.sleep(pause)
    raise DataUnavailable(f"Could not download {entry.name} from {entry.url}: {problem}.")


def _attempt(entry: Entry, path: Path) -> tuple[str, bool]:
    """What went wrong, if anything, and whether it is worth trying again."""
    import pooch
    import requests
    import urllib3

    pooch.get_logger().setLevel("ERROR")
    try:
        # pooch writes to a temporary file, and moves it into place only if its hash matches.
        pooch.retrieve(
            entry.url,
            entry.sha256,
            path.name,
            path.parent,
            downloader=_bounded_downloader(),
        )
    except requests.HTTPError as error:
        status = getattr(error.response, "status_code", 500)
        return f"the server answered {status}", status in (408, 429) or status >= 500
    except requests.exceptions.SSLError:
        return (
            "the server's certificate could not be verified. If your network inspects secure "
            "connections, set REQUESTS_CA_BUNDLE to its certificate file",
            False,
        )
    except (requests.Timeout, urllib3.exceptions.TimeoutError, TimeoutError) as error:
        # A server that accepts no connection is unlikely to, and we give up within seconds.
        return "the server did not answer in time", not isinstance(
            error, requests.ConnectTimeout
        )
    except urllib3.exceptions.HTTPError:
        return "the download was cut off", True
    except requests.RequestException:
        return "there is no connection to the server", True
    except ValueError:
        return "what arrived has the wrong checksum, and was thrown away", True
    except OSError as error:
        return f"{path.parent} cannot be written ({error.strerror or error})", False
    return "", False


def _bounded_downloader() -> Callable[..., None]:
    """A pooch downloader that also gives up on a server that trickles for ever."""
    import requests

    deadline = time.monotonic() + DOWNLOAD_SECONDS

    def download(url: str, target: str, *_: object) -> None:
        with requests.get(url, stream=True, timeout=SILENCE_SECONDS) as response:
            response.raise_for_status()
            with Path(target).open("wb") as file:
                while chunk := response.raw.read1(65536, decode_content=True):
                    file.write(chunk)
                    if time.monotonic() > deadline:
                        raise TimeoutError

    return download
