name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.12", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      # As root, because start.py uses sudo only when someone is there to agree.
      - if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" bash .ci/run
      - if: runner.os != 'Linux'
        run: python packaging/start.py test

  linux:
    needs: test
    runs-on: ubuntu-latest
    container: debian:12 # the app runs on this system's glibc, or a later one
    timeout-minutes: 30
    steps:
      - run: apt-get update && apt-get install -y binutils git libpython3.11 python3 python3-venv xauth xvfb
      - uses: actions/checkout@v5
      - run: python3 packaging/start.py build
      - run: apt-get install -y ./dist/*.deb && python3 packaging/smoke.py /usr/bin
      - uses: actions/upload-artifact@v6
        with:
          name: linux
          path: |
            dist/*.deb
            dist/*.tar.gz

  windows:
    needs: test
    runs-on: windows-latest
    timeout-minutes: 30
    env:
      SIGN: ${{ secrets.AZURE_CLIENT_ID != '' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Set up Azure Trusted Signing
        if: env.SIGN == 'true'
        shell: pwsh
        env:
          METADATA: ${{ secrets.AZURE_SIGNING_METADATA }}
        run: |
          nuget install Microsoft.Trusted.Signing.Client -ExcludeVersion -OutputDirectory $env:RUNNER_TEMP
          $library = Join-Path $env:RUNNER_TEMP Microsoft.Trusted.Signing.Client/bin/x64/Azure.CodeSigning.Dlib.dll
          $metadata = Join-Path $env:RUNNER_TEMP signing.json
          Set-Content $metadata $env:METADATA
          "WINDOWS_SIGNING_DLIB=$library", "WINDOWS_SIGNING_METADATA=$metadata" >> $env:GITHUB_ENV
      - run: python packaging/start.py build
        env:
          AZURE_TENANT_ID: ${{ env.SIGN == 'true' && secrets.AZURE_TENANT_ID || '' }}
          AZURE_CLIENT_ID: ${{ env.SIGN == 'true' && secrets.AZURE_CLIENT_ID || '' }}
          AZURE_CLIENT_SECRET: ${{ env.SIGN == 'true' && secrets.AZURE_CLIENT_SECRET || '' }}
      - name: Install it, and try it
        shell: pwsh
        run: |
          $folder = Join-Path $env:RUNNER_TEMP installed
          Start-Process (Get-Item dist/*-setup.exe).FullName -Wait -ArgumentList "/VERYSILENT /CURRENTUSER /DIR=$folder"
          python packaging/smoke.py $folder
      - uses: actions/upload-artifact@v6
        with:
          name: windows
          path: dist/*-setup.exe

  macos:
    needs: test
    strategy:
      matrix:
        os: [macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      SIGN: ${{ secrets.MACOS_CERTIFICATE != '' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Import the signing key
        if: env.SIGN == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          APPLE_APP_PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db" file="$RUNNER_TEMP/key.p12" lock=$(uuidgen)
          printf %s "$CERTIFICATE" | base64 --decode > "$file"
          security create-keychain -p "$lock" "$keychain"
          security set-keychain-settings "$keychain"
          security unlock-keychain -p "$lock" "$keychain"
          security import "$file" -f pkcs12 -P "$PASSWORD" -k "$keychain" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -s -k "$lock" "$keychain" > /dev/null
          security list-keychains -d user -s "$keychain" login.keychain-db
          rm "$file"
          echo "MACOS_SIGNING_IDENTITY=Developer ID Application" >> "$GITHUB_ENV"
          if [ -n "$APPLE_ID" ]; then
            xcrun notarytool store-credentials outlast \
              --apple-id "$APPLE_ID" --team-id "$APPLE_TEAM_ID" --password "$APPLE_APP_PASSWORD"
            echo "MACOS_NOTARY_PROFILE=outlast" >> "$GITHUB_ENV"
          fi
      - run: python packaging/start.py build
      - name: Open the disk image, and try the app
        run: |
          hdiutil attach dist/*.dmg -nobrowse -readonly -mountpoint "$RUNNER_TEMP/image"
          python packaging/smoke.py "$RUNNER_TEMP/image/Outlast.app/Contents/MacOS"
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.os }}
          path: dist/*.dmg

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [linux, windows, macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          path: dist
          merge-multiple: true
      - name: Publish the installers, if they are of the tag's version
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          test -f "dist/outlast-${GITHUB_REF_NAME#v}-windows-setup.exe"
          (cd dist && sha256sum -- * > SHA256SUMS)
          gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --verify-tag \
            --title "Outlast ${GITHUB_REF_NAME#v}" --notes "See docs/reference/install.md for how to install it."
