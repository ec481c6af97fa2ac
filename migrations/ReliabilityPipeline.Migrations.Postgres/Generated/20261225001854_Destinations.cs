using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace ReliabilityPipeline.Migrations.Postgres.Generated
{
    /// <inheritdoc />
    public partial class Destinations : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "refusal",
                table: "outbox",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "stake",
                table: "alerts",
                type: "double precision",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "destinations",
                columns: table => new
                {
                    name = table.Column<string>(type: "text", nullable: false),
                    events = table.Column<string>(type: "text", nullable: false),
                    served_until = table.Column<DateTime>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_destinations", x => x.name);
                });

            // A destination with events waiting must be seen, even if no worker names it any more.
            migrationBuilder.Sql(
                """
                INSERT INTO destinations (name, events)
                SELECT DISTINCT destination, '' FROM outbox WHERE sent_at IS NULL
                """);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "destinations");

            migrationBuilder.DropColumn(
                name: "refusal",
                table: "outbox");

            migrationBuilder.DropColumn(
                name: "stake",
                table: "alerts");
        }
    }
}
