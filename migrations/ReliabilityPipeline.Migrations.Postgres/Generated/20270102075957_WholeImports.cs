using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Postgres.Generated
{
    /// <inheritdoc />
    public partial class WholeImports : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "import_id",
                table: "rejects",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "line",
                table: "rejects",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "settled_by",
                table: "rejects",
                type: "bigint",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "staged_parts",
                columns: table => new
                {
                    run = table.Column<Guid>(type: "uuid", nullable: false),
                    number = table.Column<int>(type: "integer", nullable: false),
                    body = table.Column<byte[]>(type: "bytea", nullable: false),
                    staged_at = table.Column<DateTime>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_staged_parts", x => new { x.run, x.number });
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "staged_parts");

            migrationBuilder.DropColumn(
                name: "import_id",
                table: "rejects");

            migrationBuilder.DropColumn(
                name: "line",
                table: "rejects");

            migrationBuilder.DropColumn(
                name: "settled_by",
                table: "rejects");
        }
    }
}
