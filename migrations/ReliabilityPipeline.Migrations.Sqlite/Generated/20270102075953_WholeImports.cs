using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Sqlite.Generated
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
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "line",
                table: "rejects",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "settled_by",
                table: "rejects",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "staged_parts",
                columns: table => new
                {
                    run = table.Column<Guid>(type: "TEXT", nullable: false),
                    number = table.Column<int>(type: "INTEGER", nullable: false),
                    body = table.Column<byte[]>(type: "BLOB", nullable: false),
                    staged_at = table.Column<DateTime>(type: "TEXT", nullable: false)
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
