# Build from the repository's root: docker build -f infra/Dockerfile .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.* ./
COPY migrations migrations
COPY src src
RUN dotnet publish src/ReliabilityPipeline.App --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN install -d -o "$APP_UID" /data
# Forecasts make much short-lived garbage, which is cheapest to collect seldom: every 64 MB. Only a variable can say so.
ENV DOTNET_GCgen0size=4000000
USER $APP_UID
WORKDIR /data
VOLUME /data
EXPOSE 8080
# The image has no curl.
HEALTHCHECK --interval=10s --start-period=60s CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /health/ready HTTP/1.0\\r\\n\\r\\n' >&3 && head -1 <&3 | grep -q 200"]
ENTRYPOINT ["dotnet", "/app/relpipe.dll"]
CMD ["serve", "--urls", "http://0.0.0.0:8080"]
