using Microsoft.EntityFrameworkCore.Design;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.Migrations.Sqlite;

/// <summary>Lets <c>dotnet ef migrations add</c> see the model. It never connects.</summary>
internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<PipelineDbContext>
{
    public PipelineDbContext CreateDbContext(string[] args) => new(SqlDialect.Sqlite(".").Options());
}
